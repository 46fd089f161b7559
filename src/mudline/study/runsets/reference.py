"""The runs of a twin that its reference solver repeats."""

from dataclasses import replace

from mudline.simulators.interface import Setup
from mudline.simulators.kinds import make_simulator
from mudline.study.basis.accuracy import cycle_starts
from mudline.study.basis.reference import reference_settings
from mudline.study.basis.turbines import deck_of
from mudline.study.runsets.run_set import RunSet, for_details

REFERENCE = "reference"
_FIRST_RUNS, _USUAL_BUDGET = 30, 500  # For an accuracy.


def reference_sets(main: RunSet) -> list[RunSet]:
    basis, config = main.basis, main.basis.config
    if not (config.reference and basis.reference):
        return []
    settings = reference_settings(config, config.reference)
    details = [replace(detail, renamed=settings.channels) for detail in main.details]
    deck = deck_of(config.reference.deck or config.turbine)
    setup = Setup(
        settings,
        basis.reference,
        basis.turbine if basis.outline.floats else None,
        deck,
        twin=basis.outline,
    )
    setup = for_details(setup, basis, details)
    parts = basis, setup, make_simulator(setup), details, main.load_cases
    runs = config.reference.runs or _USUAL_BUDGET
    cycles = cycle_starts(_FIRST_RUNS, runs) if config.design.accuracy else ()
    return [RunSet(REFERENCE, "pairs", *parts, runs, 1, cycles, is_paired=True)]
