"""The table of load cases."""

from collections.abc import Callable
from dataclasses import replace

from mudline.config import Config
from mudline.loadcases.downtime import downtime
from mudline.loadcases.load_case import PRODUCTION, LoadCase, OperatingState

# Each makes its load case from the config and from production, or None if the study has none.
LOAD_CASES: list[Callable[[Config, LoadCase], LoadCase | None]] = [downtime]


def load_cases_of(config: Config) -> list[LoadCase]:
    """Production comes first, and has the share of the time that the others leave."""
    times = config.simulator.duration, config.crop.seconds
    production = LoadCase(PRODUCTION, OperatingState.PRODUCING, 1.0, config.design.seeds, *times)
    others = [load_case for make in LOAD_CASES if (load_case := make(config, production))]
    return [replace(production, share=1 - sum(other.share for other in others)), *others]
