"""The outline of a deck that OpenFAST is to run, with all that its study must be warned of."""

from pathlib import Path

from mudline.config.simulator import SimulatorSettings
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.keys.checks import Use
from mudline.simulators.openfast.keys.review import Review
from mudline.turbine.outline import Outline

# About two periods of a large floater's surge.
_FLOATERS_TRANSIENT = 300.0  # s


def outline_of(
    path: Path, settings: SimulatorSettings, crop: float, *, is_paired: bool = False
) -> Outline:
    """`crop` is in seconds. The runs of a deck that `is_paired` meet a twin's wind and waves."""
    deck = Deck(path)
    outline = deck.outline(settings.facing)
    warnings = [*outline.warnings, *Review(Use(deck, settings, is_paired)).warnings()]
    if deck.floats and not is_paired and crop < _FLOATERS_TRANSIENT:
        warnings.append(
            "Every run starts with the floater at rest, and it takes minutes to settle at its "
            f"offset. With a crop of {crop:g} s that drift counts as load cycles, which overstates "
            f"the damage of mooring lines. Set crop.seconds to {_FLOATERS_TRANSIENT:g} or more."
        )
    return outline.model_copy(update={"warnings": tuple(warnings)})
