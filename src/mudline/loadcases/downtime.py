"""The time for which a turbine idles though the wind would do, for a fault or for maintenance."""

from dataclasses import replace

from mudline.config import Config
from mudline.loadcases.load_case import DOWNTIME, LoadCase, OperatingState


def downtime(config: Config, production: LoadCase) -> LoadCase | None:
    if not (share := config.operation.downtime):
        return None
    state, seeds = OperatingState.IDLING, config.downtime_seeds
    return replace(production, name=DOWNTIME, state=state, share=share, seeds=seeds)
