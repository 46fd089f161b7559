"""The table of run sets."""

from collections.abc import Callable
from itertools import chain

from mudline.study.basis.basis import Basis
from mudline.study.runsets.events import event_sets
from mudline.study.runsets.farm import farm_sets
from mudline.study.runsets.main import main_set
from mudline.study.runsets.reference import reference_sets
from mudline.study.runsets.run_set import RunSet

# Each adds its sets, if the study has any, to the main one. They run in this order.
RUN_SETS: list[Callable[[RunSet], list[RunSet]]] = [farm_sets, reference_sets, event_sets]


def run_sets_of(basis: Basis) -> dict[str, RunSet]:
    """By their names, with the main one first."""
    main = main_set(basis)
    return {each.name: each for each in (main, *chain(*(add(main) for add in RUN_SETS)))}
