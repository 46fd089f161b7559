"""The turbine that a config names."""

from pathlib import Path

from mudline.config import Config
from mudline.config.slips import rpm_slip
from mudline.config.structure import StructureSettings
from mudline.config.study import DEFAULT_TURBINE
from mudline.identity import fingerprint
from mudline.simulators.kinds import capabilities_of
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.outlining import outline_of
from mudline.simulators.programs import digest
from mudline.simulators.twin import make_twin
from mudline.text.faults import SettingError
from mudline.turbine import Operation, Turbine, bundled_turbines, load_turbine
from mudline.turbine.files import is_deck, is_windio
from mudline.turbine.outline import Outline

_OF_A_DECK = "cans", "frequency_margin", "accept"


def turbine_of(config: Config) -> tuple[Turbine | None, Outline]:
    """On any structure of the config's own. There is no description of a deck that is run."""
    given = config.operation.model_dump(include={"cut_in", "cut_out"}, exclude_none=True)
    turbine = None
    if deck := deck_of(config.turbine):
        if not (capabilities := capabilities_of(config.simulator)).is_external:
            turbine, outline = _twin_of(config, deck)
        elif capabilities.runs_deck:
            outline = outline_of(deck, config.simulator, config.crop.seconds)
        else:
            outline = Deck(deck).outline(config.simulator.facing)
        if len(given) < 2:
            guess = (
                "A deck does not give its operating range, so it is taken to be {cut_in:g} to "
                "{cut_out:g} m/s. Set `operation` if it is not."
            ).format(**outline.operation.model_dump() | given)
            outline = outline.model_copy(update={"warnings": (guess, *outline.warnings)})
    elif is_windio(config.turbine):
        from mudline.simulators.windio import windio_twin

        twin = windio_twin(Path(str(config.turbine)), None, config.structure)
        notes = f"The model of the windIO file ignores {'; '.join(twin.left_out)}.", twin.control
        turbine, outline = twin.turbine, Outline.of(twin.turbine)
        # A release may retune it, which is no reason to repeat another solver's runs.
        identity = digest(Path(str(config.turbine)))
        outline = outline.model_copy(update={"warnings": notes, "identity": identity})
    else:
        turbine = load_turbine(config.turbine or DEFAULT_TURBINE)
        outline = Outline.of(turbine)
        if (config.turbine or DEFAULT_TURBINE) in bundled_turbines():
            # A release may retune it, which is no reason to repeat another solver's runs.
            size = fingerprint(outline.hub_height, outline.rotor_radius, outline.tower_bottom)
            outline = outline.model_copy(update={"identity": size})
    if config.structure:
        turbine, outline = _on_structure(config, config.structure, turbine, outline)
    cut_in, cut_out = (outline.operation.model_dump() | given).values()
    if cut_out <= cut_in:
        cause = f"cut_out ({cut_out:g} m/s) must be above cut_in ({cut_in:g} m/s)."
        raise SettingError(("operation",), cause)
    operation = Operation(cut_in=cut_in, cut_out=cut_out)
    return turbine, outline.model_copy(update={"operation": operation})


def knows_turbine(config: Config) -> bool:
    """Another solver's turbine is not the default one just because the config names none."""
    return (
        bool(config.turbine or config.structure)
        or not capabilities_of(config.simulator).is_external
    )


def deck_of(turbine: str | None) -> Path | None:
    return Path(str(turbine)) if is_deck(turbine) else None


def described_deck(config: Config, deck: Path) -> Turbine:
    """The twin of a deck that a solver runs, for its modes and the sizes of its cans."""
    turbine = make_twin(deck, config.controller).turbine
    if turbine.floater:
        from mudline.simulators.builtin.floating.model import floating_of

        floating_of(turbine)  # One that does not float has no modes.
    return _built(turbine, config.structure)[0] if config.structure else turbine


def _on_structure(
    config: Config, settings: StructureSettings, turbine: Turbine | None, outline: Outline
) -> tuple[Turbine | None, Outline]:
    if config.reference and capabilities_of(config.reference.simulator).runs_deck:
        cause = "OpenFAST would run the deck's structure, and not this one."
        raise SettingError(("structure",), f"{cause} Put it into the deck, or remove reference.")
    notes = []
    if config.reference or capabilities_of(config.simulator).is_external:
        notes.append(
            "structure gives the sizes of the sections and the welds. It does not change your "
            "solver's model, so check that both are the same structure."
        )
    if turbine is None:
        given = settings.model_dump(exclude_defaults=True)
        if key := next((key for key in given if key not in _OF_A_DECK), None):
            cause = "a solver runs the deck as it is, so only cans can be given, for their welds."
            raise SettingError(("structure", key), f"{cause} Change the deck itself.")
        return None, outline.model_copy(update={"warnings": (*outline.warnings, *notes)})
    built, warnings = _built(turbine, settings)
    # What an external solver gives does not depend on our description of its structure.
    kept = {"identity": outline.identity, "warnings": (*outline.warnings, *notes, *warnings)}
    return built, Outline.of(built).model_copy(update=kept)


def _built(turbine: Turbine, settings: StructureSettings) -> tuple[Turbine, list[str]]:
    from mudline.study.basis.structure.support import with_structure

    return with_structure(turbine, settings)


def _twin_of(config: Config, deck: Path) -> tuple[Turbine, Outline]:
    twin = make_twin(deck, config.controller)
    if config.controller and (fault := rpm_slip(config.controller, twin.turbine.rotor.tip_radius)):
        raise fault[0]
    remedy = "A few runs of the deck itself, set in `reference`, would correct for that."
    if config.reference:
        remedy = "The reference solver corrects for that."
    ignored = f"The deck's twin is simulated. It ignores {'; '.join(twin.left_out)}. {remedy}"
    warnings = [ignored, *[twin.control] * twin.is_tuned]
    return twin.turbine, Outline.of(twin.turbine).model_copy(update={"warnings": tuple(warnings)})
