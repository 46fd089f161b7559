"""The reference solver that a config names, and the turbine that it simulates."""

from pathlib import Path

from mudline.config import Config
from mudline.config.reference import ReferenceSettings
from mudline.config.simulator import SimulatorSettings
from mudline.errors import InputError
from mudline.simulators.kinds import capabilities_of
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.outlining import outline_of
from mudline.turbine.files import is_deck
from mudline.turbine.outline import Outline

_SAME_SIZE = 0.02


def reference_settings(config: Config, reference: ReferenceSettings) -> SimulatorSettings:
    """Its runs last as long as the twin's, and meet the twin's wind."""
    shared = {"duration": config.simulator.duration, "wind": reference.simulator.wind or "builtin"}
    return reference.simulator.model_copy(update=shared)


def reference_outline(config: Config, twin: Outline) -> Outline | None:
    if config.reference is None:
        return None
    if not capabilities_of(config.reference.simulator).runs_deck:
        # A change to the twin is no reason to repeat the solver's runs.
        return twin.model_copy(update={"identity": ""})
    name = config.reference.deck or config.turbine
    if not is_deck(name):
        raise InputError("reference: OpenFAST needs a deck. Name its .fst file in reference.deck.")
    settings = reference_settings(config, config.reference)
    deck = outline_of(Path(str(name)), settings, config.crop.seconds, is_paired=True)
    sizes = {
        "hub height": (deck.hub_height, twin.hub_height),
        "rotor radius": (deck.rotor_radius, twin.rotor_radius),
    }
    for what, (theirs, ours) in sizes.items():
        if abs(theirs / ours - 1) > _SAME_SIZE:
            raise InputError(
                f"reference: the {what} is {theirs:g} m in {name}, but {ours:g} m in {twin.name}. "
                "Both must be the same turbine."
            )
    for what, key in (("a sea", "has_sea"), ("soil springs", "has_soil")):
        if getattr(deck, key) != getattr(twin, key):
            raise InputError(f"reference: only one of {name} and {twin.name} has {what}.")
    if Deck(Path(str(name))).floats != twin.floats:
        raise InputError(f"reference: only one of {name} and {twin.name} floats.")
    return deck.model_copy(update={"operation": twin.operation})
