"""The reference solver that a config names, as a part of the study."""

from pathlib import Path

from mudline.config import Config
from mudline.config.design import LearningSettings
from mudline.errors import InputError
from mudline.simulators.kinds import capabilities_of
from mudline.simulators.openfast.outlining import outline_of
from mudline.text.documents import Strict
from mudline.turbine.files import is_deck
from mudline.turbine.outline import Outline

REFERENCE = "reference"
_SAME_SIZE = 0.02


class Solver(Strict):
    identity: str = ""
    outline: Outline


def solver_of(config: Config, twin: Outline) -> Solver | None:
    """Without its identity, which the simulator gives."""
    if config.reference is None:
        return None
    if not capabilities_of(config.reference.simulator).runs_deck:
        # A change to the twin is no reason to repeat the solver's runs.
        return Solver(outline=twin.model_copy(update={"identity": ""}))
    name = config.reference.deck or config.turbine
    if not is_deck(name):
        raise InputError("reference: OpenFAST needs a deck. Name its .fst file in reference.deck.")
    own = outline_of(
        Path(str(name)), solver_config(config).simulator, config.crop.seconds, is_paired=True
    )
    sizes = {
        "hub height": (own.hub_height, twin.hub_height),
        "rotor radius": (own.rotor_radius, twin.rotor_radius),
    }
    for what, (theirs, ours) in sizes.items():
        if abs(theirs / ours - 1) > _SAME_SIZE:
            raise InputError(
                f"reference: the {what} is {theirs:g} m in {name}, but {ours:g} m in {twin.name}. "
                "Both must be the same turbine."
            )
    for what, key in (("a sea", "has_sea"), ("soil springs", "has_soil")):
        if getattr(own, key) != getattr(twin, key):
            raise InputError(f"reference: only one of {name} and {twin.name} has {what}.")
    return Solver(outline=own.model_copy(update={"operation": twin.operation}))


def solver_config(config: Config) -> Config:
    """That of a study whose every condition is one run of the solver."""
    if (reference := config.reference) is None:
        raise InputError("The config has no reference.")
    own = reference.simulator
    simulator = own.model_copy(
        update={"duration": config.simulator.duration, "wind": own.wind or "builtin"}
    )
    sizes = {"conditions": reference.runs, "seeds": 1, "system_points": 1, "added_points": []}
    design = sizes | {"method": "importance", "learning": LearningSettings()}
    return config.model_copy(
        update={
            "turbine": reference.deck or config.turbine,
            "simulator": simulator,
            "design": config.design.model_copy(update=design),
            "operation": config.operation.model_copy(update={"downtime": 0.0}),
        }
    )
