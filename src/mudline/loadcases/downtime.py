"""The time for which a turbine idles though the wind would do: for a fault, for maintenance, or
before it is commissioned. The same runs serve all of these."""

from dataclasses import replace

from mudline.config import Config
from mudline.loadcases.load_case import DOWNTIME, LoadCase, OperatingState
from mudline.loadcases.names import AFTER_FAULT, COMMISSIONING


def downtime(config: Config, production: LoadCase) -> LoadCase | None:
    if not (seeds := config.downtime_seeds):
        return None
    state, share = OperatingState.IDLING, config.idle_share
    return replace(production, name=DOWNTIME, state=state, share=share, seeds=seeds)


def parts_of(config: Config, load_case: LoadCase) -> dict[str, float]:
    """How the damage that a load case does within the operating range is split in the results."""
    if load_case.name != DOWNTIME:
        return {load_case.name: 1.0}
    early = config.commissioning_share / (load_case.share or 1.0)
    shares = {AFTER_FAULT: (1 - early) * bool(config.operation.downtime), COMMISSIONING: early}
    return {name: share for name, share in shares.items() if share}
