"""The details along a floater's mooring lines."""

from collections.abc import Iterator
from dataclasses import dataclass

from mudline.config import Config
from mudline.config.fatigue import DetailSettings
from mudline.config.moorings import CORROSION, MEAN_LOAD, LineSettings, MooringSettings
from mudline.errors import first_few, suggest
from mudline.simulators.kinds import capabilities_of
from mudline.study.basis.details import Detail
from mudline.tension_curves import bar_diameter
from mudline.text.faults import SettingError
from mudline.turbine.moorings import LinePoint, Moorings

_AT = "fatigue", "moorings"
_OF_A_CURVE = {"curve", "slope", "intercept"}


@dataclass(frozen=True)
class LineDetails:
    """Each of the `fairleads` gets the full analysis. Of the others, which are `along` the lines,
    only one that governs does."""

    fairleads: list[Detail]
    along: list[Detail]
    warnings: list[str]


def mooring_settings(config: Config) -> MooringSettings | None:
    """Another solver's lines are assessed only on request, as its channels need names."""
    usual = None if capabilities_of(config.simulator).is_external else MooringSettings()
    settings = config.fatigue.moorings or usual
    return settings if settings and settings.enabled else None


def wanted_points(config: Config, moorings: Moorings) -> list[LinePoint]:
    if not (settings := mooring_settings(config)):
        return []
    return [p for p in moorings.points if settings.points == "all" or not p.distance]


def line_details(config: Config, moorings: Moorings | None) -> LineDetails:
    """A detail of the config's own takes the place of one with its name."""
    settings = mooring_settings(config)
    if settings and config.fatigue.moorings and not moorings:
        raise SettingError(_AT, "the turbine has no mooring lines that are known. Remove it.")
    if not (settings and moorings):
        return LineDetails([], [], [])
    for name in settings.types.keys() - moorings.types.keys():
        cause = f"the turbine has no line type '{name}'. {suggest(name, moorings.types)}"
        raise SettingError((*_AT, "types", name), cause)
    taken = {name: _taken_by(settings, moorings, name) for name in moorings.types}
    _check_shared(settings, moorings, taken)
    of_types = {name: _of_type(settings, moorings, name, taken[name]) for name in taken}
    details = [
        _detail(config, point, moorings.type_at(point), given)
        for point in wanted_points(config, moorings)
        if (given := of_types[moorings.type_at(point)]) and point.name not in config.fatigue.details
    ]
    return LineDetails(
        [each for each in details if each.point and not each.point.distance],
        [each for each in details if each.point and each.point.distance],
        list(_warnings(settings, moorings, of_types)),
    )


def _detail(config: Config, point: LinePoint, line_type: str, line: LineSettings) -> Detail:
    settings = DetailSettings(channel=point.name, line=line).with_line(
        config.fatigue.lifetime_years
    )
    renamed = config.simulator.channels if capabilities_of(config.simulator).is_external else {}
    counting = 1, config.crop.seconds, config.fatigue.counter, renamed
    return Detail(point.name, settings, *counting, point=point, line_type=line_type)


def _taken_by(settings: MooringSettings, moorings: Moorings, name: str) -> set[str]:
    """The keys for all types that hold for this one: a named curve only goes to its own kind."""
    kind, own = moorings.types[name].kind, settings.types.get(name, LineSettings())
    suits = settings.slope or kind == ("chain" if settings.is_chain else "wire")
    if own.curve or own.slope:
        keys = own.sizes
    elif suits and (kind == "chain" or settings.curve or settings.slope):
        keys = settings.sizes | _OF_A_CURVE
    elif kind == "chain":
        keys = LineSettings().sizes
    else:
        return set()
    return {key for key in keys | {"safety_factor"} if getattr(own, key) is None}


def _check_shared(
    settings: MooringSettings, moorings: Moorings, taken: dict[str, set[str]]
) -> None:
    """Refuse a key for all types that none uses, or that cannot be true of all that would."""
    for key in settings.model_dump(include=set(LineSettings.model_fields), exclude_none=True):
        takers = [name for name in taken if key in taken[name]]
        sorts = {(moorings.types[name].kind, moorings.types[name].mass) for name in takers}
        has_curve = {"curve" in taken[name] for name in takers}
        if not takers:
            kinds = first_few([f"'{n}' is {each.kind}" for n, each in moorings.types.items()], 6)
            cause = f"it holds for no line type, by their kinds and their curves: {kinds}."
        elif (
            (key == "slope" and len({kind for kind, _ in sorts}) > 1)
            or (key in ("diameter", "breaking_strength") and len(sorts) > 1)
            or (
                key == "safety_factor" and (settings.curve or settings.slope) and not all(has_curve)
            )
        ):
            cause = f"it would hold for {first_few([*map(repr, takers)], 6)}, which differ."
        else:
            continue
        raise SettingError((*_AT, key), f"{cause} Give it to a type, in fatigue.moorings.types.")


def _of_type(
    settings: MooringSettings, moorings: Moorings, name: str, taken: set[str]
) -> LineSettings | None:
    kind, own = moorings.types[name], settings.types.get(name, LineSettings())
    given = settings.model_dump(include=taken, exclude_none=True)
    found = own.model_copy(update=given)
    if kind.kind != "chain" and not (found.curve or found.slope):
        return None
    if kind.kind == "chain" and found.is_chain and not found.diameter:
        is_guessed = kind.nominal_diameter == bar_diameter(kind.mass)
        diameter = bar_diameter(kind.mass, found.curve) if is_guessed else kind.nominal_diameter
        found = found.model_copy(update={"diameter": diameter})
    if fault := found.lack or found.surplus:
        raise SettingError((*_AT, "types", name), f"for the line type '{name}', {fault}")
    return found


def _warnings(
    settings: MooringSettings, moorings: Moorings, of_types: dict[str, LineSettings | None]
) -> Iterator[str]:
    if lacking := [
        f"'{n}' ({moorings.types[n].kind})" for n, found in of_types.items() if not found
    ]:
        yield (
            f"The mooring segments of {first_few(lacking, 6)} have no T-N curve, and are not "
            "assessed. Give each a curve and a breaking_strength in fatigue.moorings.types."
        )
    for name, found in of_types.items():
        if found and "mean_load" in found.sizes and found.mean_load is None:
            yield (
                f"The mean tension of '{name}' is taken as {MEAN_LOAD:.0%} of its breaking "
                "strength. Ten points more about double its damage, so give its mean_load."
            )
        if not (found and found.is_chain):
            continue
        guesses = {
            "studless": not found.curve,
            f"of {1000 * (found.diameter or 0):.4g} mm": not (
                settings.diameter or settings.types.get(name, LineSettings()).diameter
            ),
            f"corroding by {1000 * CORROSION:g} mm a year": found.corrosion_allowance is None,
        }
        if told := [words for words, is_guessed in guesses.items() if is_guessed]:
            yield (
                f"The line type '{name}' is taken to be chain: {', '.join(told)}. The keys curve, "
                "diameter and corrosion_allowance of fatigue.moorings say what it is."
            )
    if not moorings.marine_growth:
        yield "The mooring lines have no marine growth, which would add to their weight and drag."
