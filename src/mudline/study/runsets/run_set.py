"""Runs that pass through the rules together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from mudline.config import Config
from mudline.loadcases.case import EXAMPLE
from mudline.loadcases.load_case import LoadCase
from mudline.simulators.interface import Setup, Simulator
from mudline.study.basis.basis import Basis
from mudline.study.basis.details import Detail, placed_sections


@dataclass(frozen=True)
class RunSet:
    """A simulator's runs: `conditions` x the seeds of the `load_cases` x system `points`.

    The stage `chosen_by` writes its plan, which may hold fewer conditions. One that is learned has
    `cycles`, each given by its first condition. One that `is_paired` has no grid of its own: its
    plan selects single runs of the main set, and `conditions` is their number.
    """

    name: str
    chosen_by: str
    basis: Basis
    setup: Setup
    simulator: Simulator
    details: list[Detail]
    load_cases: list[LoadCase]
    conditions: int
    points: int
    cycles: tuple[int, ...] = ()
    is_paired: bool = False

    @property
    def repetitions(self) -> int:
        """Each condition's realisations, over all load cases."""
        return sum(load_case.seeds for load_case in self.load_cases)

    @property
    def runs_per_condition(self) -> int:
        return 1 if self.is_paired else self.repetitions * self.points

    @property
    def runs(self) -> int:
        return self.conditions * self.runs_per_condition

    @property
    def channels(self) -> list[str]:
        """Those that any detail reads."""
        return sorted({name for detail in self.details for name in detail.loads.values()})

    def size(self, conditions: int | None = None) -> str:
        """Its three counts, in words. Learning may have stopped at fewer `conditions`."""
        first, *others = self.load_cases
        counts = conditions or self.conditions, first.seeds, self.points
        names = "condition", "seed", "system point"
        words = [f"{n} {name}{'s' * (n != 1)}" for n, name in zip(counts, names, strict=True)]
        if more := "".join(f" + {other.seeds} for {other.name}" for other in others):
            words[1] = f"({words[1]}{more})"
        return "up to " * bool(self.cycles and not conditions) + " x ".join(words)


def further_variables(config: Config, values: Sequence[float], is_paired: bool) -> dict[str, Any]:
    """What the `values` of `design.variables` add to a case."""
    given, scales = config.design.variables, dict[str, float]()
    for variable, value in zip(given.values(), values, strict=True):
        for target in variable.reference_scales if is_paired else variable.scales:
            scales[target] = scales.get(target, 1.0) * value
    return {"variables": dict(zip(given, values, strict=True)), "scales": scales}


def for_details(setup: Setup, config: Config, details: list[Detail]) -> Setup:
    """With the channels and the sections that these need, and a case to check it with."""
    ends = [variable.range[0] for variable in config.design.variables.values()]
    channels = tuple(detail.sources[name] for detail in details for name in detail.required)
    example = replace(EXAMPLE, **further_variables(config, ends, bool(setup.twin)))
    return replace(setup, channels=channels, sections=placed_sections(details), example=example)
