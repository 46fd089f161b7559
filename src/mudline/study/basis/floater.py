"""The defaults of a study whose turbine floats."""

import math
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel

from mudline.config import Config
from mudline.config.design import SystemVariable
from mudline.config.distributions import Distribution
from mudline.config.simulator import SimulatorSettings
from mudline.simulators.kinds import capabilities_of
from mudline.simulators.openfast.channels import MOTIONS
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.floater.moordyn import MoorDyn
from mudline.study.basis.structure.lines import wanted_points
from mudline.study.basis.turbines import deck_of
from mudline.text.faults import SettingError
from mudline.turbine import Turbine
from mudline.turbine.moorings import Moorings

Block = TypeVar("Block", bound=BaseModel)
USUAL_FACING = 270.0  # degrees: the hull's x axis points east, and its y axis north.
# In periods of the slowest motion: the default, and the least that goes without a warning.
_COUNTED, _CROPPED = (12, 4), (2.5, 1.0)
_AFTER_EVENT = 3
_SHORTEST = 1800.0  # s
# Each factor's standard deviation and range.
_VARIABLES = {
    "drag": (0.2, (0.5, 1.5)),
    "line_stiffness": (0.08, (0.8, 1.2)),
    "marine_growth": (0.4, (0.0, 2.0)),
}


def afloat(config: Config, turbine: Turbine | None) -> tuple[Config, list[str]]:
    """The `config` with the keys that it leaves unset suited to a floater, and the warnings."""
    if capabilities_of(config.simulator).is_external:
        named = _with_channels(config, config.simulator, deck_of(config.turbine))
        return _changed(config, simulator=named) if named else config, []
    if not (turbine and turbine.floater):
        return config, []
    from mudline.simulators.builtin.floating.model import floating_of

    config, warnings = _long_enough(config, floating_of(turbine).slowest_period)
    config = _with_variables(config, turbine.floater.moorings)
    depth, lines = turbine.environment.water_depth, turbine.floater.moorings.lines
    if (deepest := -min(line.anchor[2] for line in lines)) > depth + 1:
        warnings.append(
            f"An anchor is {deepest:g} m deep, in {depth:g} m of water. A line whose anchor is "
            "below the seabed lies on a seabed at that anchor's depth."
        )
    given = config.reference.simulator.facing if config.reference else None
    facing = given if config.simulator.facing is None else config.simulator.facing
    if given not in (None, facing):
        cause = "holds for both the twin and its solver. Set it in simulator.facing alone."
        raise SettingError(("reference", "simulator", "facing"), cause)
    if facing is None:
        facing = USUAL_FACING
        warnings.append(
            f"simulator.facing is not set, so the floater's x axis points east, as with facing: "
            f"{facing:g}. Which line meets the prevailing weather decides its damage, so set it."
        )
    if reference := config.reference:
        solver = _changed(reference.simulator, facing=facing)
        solver = _with_channels(config, solver, deck_of(reference.deck or config.turbine)) or solver
        config = _changed(config, reference=_changed(reference, simulator=solver))
    return _changed(config, simulator=_changed(config.simulator, facing=facing)), warnings


def _changed(block: Block, **values: Any) -> Block:
    return block.model_copy(update=values)


def _long_enough(config: Config, period: float) -> tuple[Config, list[str]]:
    crop, duration = config.crop.seconds, config.simulator.duration
    if "duration" not in config.simulator.model_fields_set:
        if "seconds" not in config.crop.model_fields_set:
            crop = max(crop, 100.0 * math.ceil(_CROPPED[0] * period / 100))
        duration = crop + max(_SHORTEST, 600.0 * math.ceil(_COUNTED[0] * period / 600))
    warnings, slowest = [], f"The floater's slowest motion has a period of {period:.0f} s"
    if duration - crop < _COUNTED[1] * period:
        warnings.append(
            f"{slowest}, and only {duration - crop:g} s of each run are counted. That understates "
            "the damage of the mooring lines. Remove simulator.duration, or raise it."
        )
    if crop < _CROPPED[1] * period:
        warnings.append(
            f"{slowest}, and takes some of those to build up from the mean offset. With a crop of "
            f"{crop:g} s, each run counts that start. Raise crop.seconds."
        )
    if (events := config.events) and not events.duration:  # The floater swings to its new offset.
        events = _changed(events, duration=100.0 * math.ceil(max(_AFTER_EVENT * period / 100, 3)))
        config = _changed(config, operation=_changed(config.operation, events=events))
    timed = _changed(config.simulator, duration=duration)
    return _changed(config, simulator=timed, crop=_changed(config.crop, seconds=crop)), warnings


def _with_variables(config: Config, moorings: Moorings) -> Config:
    """A command reads a variable from its case or ignores it, so it gets none unasked."""
    design, reference = config.design, config.reference
    is_varied = design.points > 1 and "variables" not in design.model_fields_set
    if not is_varied or (reference and not capabilities_of(reference.simulator).runs_deck):
        return config
    has_growth = moorings.marine_growth and not reference
    usual = {name: at for name, at in _VARIABLES.items() if name != "marine_growth" or has_growth}
    variables = {name: SystemVariable(range=span) for name, (_, span) in usual.items()}
    spreads = {
        name: Distribution(distribution="normal", mean=1, std=std, lower=low, upper=high)
        for name, (std, (low, high)) in usual.items()
    }
    reliability = _changed(config.reliability, variables=spreads)
    return _changed(config, design=_changed(design, variables=variables), reliability=reliability)


def _with_channels(
    config: Config, solver: SimulatorSettings, path: Path | None
) -> SimulatorSettings | None:
    """With OpenFAST's names for those of a floater's channels that the study reads, if any."""
    read = {detail.channel for detail in config.fatigue.details.values()} - solver.channels.keys()
    if not (path and capabilities_of(solver).runs_deck and (deck := Deck(path)).floats):
        return None
    names = {ours: theirs for ours, theirs in MOTIONS.items() if ours in read}
    is_asked = config.fatigue.moorings or solver is not config.simulator
    is_named = any(str(name).startswith(("fairlead_", "anchor_", "line_")) for name in read)
    if (is_asked or is_named) and "MoorDyn" in deck.modules:
        file = MoorDyn(deck.modules["MoorDyn"])
        read |= {point.name for point in wanted_points(config, file.moorings)}
        names |= {ours: theirs for ours, theirs in file.channels().items() if ours in read}
    return _changed(solver, channels=names | solver.channels) if names else None
