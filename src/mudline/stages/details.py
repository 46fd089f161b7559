"""A detail's settings, completed from the turbine."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from mudline.config import Config
from mudline.config.fatigue import CurveSettings, DetailSettings
from mudline.errors import InputError
from mudline.identity import fingerprint
from mudline.turbine import Turbine
from mudline.turbine.outline import Outline

if TYPE_CHECKING:
    from mudline.fatigue import Curve

# Raise these with any change to the cycles that a series gives, or to the damage of cycles.
COUNT_VERSION = 1
CURVE_VERSION = 1
_LOAD_UNITS = {"fx": "N", "fy": "N", "fz": "N", "mx": "N m", "my": "N m", "mz": "N m"}


@dataclass(frozen=True)
class Detail:
    """A section has its `diameter` and `wall` in `settings`, and `azimuths` above 1."""

    name: str
    settings: DetailSettings
    azimuths: int
    crop: float
    counter: str
    renamed: dict[str, str]

    @property
    def is_section(self) -> bool:
        return self.settings.channel is None

    @property
    def loads(self) -> dict[str, str]:
        """The channels that it reads where they exist, by their part in the stress."""
        if self.settings.channel:
            return {"value": self.settings.channel}
        return {load: f"{self.settings.section}_{load}" for load in _LOAD_UNITS}

    @property
    def sources(self) -> dict[str, str]:
        """What the solver calls each of those."""
        return {name: self.renamed.get(name, name) for name in self.loads.values()}

    @property
    def units(self) -> dict[str, str]:
        """The unit that each of a section's channels must have."""
        return {self.loads[load]: unit for load, unit in _LOAD_UNITS.items() if self.is_section}

    @property
    def required(self) -> list[str]:
        return [name for load, name in self.loads.items() if load in ("value", "mx", "my")]

    @property
    def stresses(self) -> list[str]:
        """What is counted. Normal stress goes beside any other: DNV's curves are for it."""
        return (
            list(dict.fromkeys([self.settings.stress, "normal"])) if self.is_section else ["value"]
        )

    @property
    def count_key(self) -> str:
        """Identifies the cycles that a run gives."""
        size = (self.settings.diameter, self.settings.wall) if self.is_section else None
        return fingerprint(
            COUNT_VERSION, self.crop, self.loads, self.sources, size, self.stresses, self.azimuths
        )

    @property
    def curve_key(self) -> str:
        """Identifies the damage that those cycles do."""
        settings = self.settings.model_dump(include={"wall", "stress_concentration"})
        curve = self.settings.curve.shortest().model_dump()
        return fingerprint(CURVE_VERSION, settings | {"curve": curve}, self.counter)

    def unprotected_curve(self) -> "Curve":
        corroding = self.settings.curve.model_copy(update={"environment": "free_corrosion"})
        return self.curve(self.settings.unprotected_curve or corroding)

    def curve(self, given: CurveSettings | None = None) -> "Curve":
        """The curve for nominal ranges: it includes stress concentration and thickness."""
        given = given or self.settings.curve
        factor = self.settings.stress_concentration * self.thickness_factor(given)
        return _curve_of(given).scaled(factor)

    def thickness_factor(self, given: CurveSettings) -> float:
        wall = self.settings.wall
        return _curve_of(given).thickness_factor(wall, given.thickness_floor) if wall else 1.0


def _curve_of(given: CurveSettings) -> "Curve":
    from mudline.fatigue import Curve, dnv_curve

    given = given.spelled_out()
    if given.slopes and given.log_a:
        curve = Curve(tuple(given.slopes), tuple(given.log_a))
    else:
        curve = dnv_curve(str(given.dnv), str(given.environment))
    return replace(curve, **given.model_dump(include={"thickness_exponent", "reference_thickness"}))


def complete_details(config: Config, outline: Outline, turbine: Turbine | None) -> list[Detail]:
    fatigue, details = config.fatigue, []
    # Another solver's turbine is not the default one just because the config names none.
    own = outline if config.turbine or config.simulator.kind == "builtin" else None
    renamed = {} if config.simulator.kind == "builtin" else config.simulator.channels
    on_land = bool(own and not own.has_sea and "mudline" not in own.sections)
    wanted = dict(fatigue.details)
    # A scenario's details are added to the default one, which is then among them.
    may_be_default = "details" not in fatigue.model_fields_set or config.scenario
    if may_be_default and turbine and on_land and wanted.get("mudline") == DetailSettings():
        del wanted["mudline"]
        wanted = {"tower_base": DetailSettings(), **wanted}
    for name, settings in wanted.items():
        curves = {"curve": settings.curve.by_default_in("air")} if on_land else {}
        if settings.unprotected_curve:
            curves["unprotected_curve"] = settings.unprotected_curve.by_default_in("free_corrosion")
        settings = settings.model_copy(update=curves)
        if settings.height is not None and config.turbine and not turbine:
            raise InputError(
                f"fatigue.details.{name}: a deck decides where its loads are written. Remove "
                "height, and name the deck's gauges in simulator.channels."
            )
        if settings.channel is None:
            settings = _complete_section(name, settings, own, turbine)
        azimuths = 1 if settings.channel else fatigue.azimuths
        details.append(
            Detail(name, settings, azimuths, config.crop.seconds, fatigue.counter, renamed)
        )
    return details


def section_heights(details: list[Detail]) -> dict[str, float]:
    """Of the sections that the details place themselves."""
    heights: dict[str, float] = {}
    for detail in details:
        section, height = str(detail.settings.section), detail.settings.height
        if height is not None and heights.setdefault(section, height) != height:
            raise InputError(
                f"fatigue.details.{detail.name}: the section '{section}' has two heights. Give "
                "each its own name."
            )
    return heights


def _complete_section(
    name: str, settings: DetailSettings, turbine: Outline | None, described: Turbine | None
) -> DetailSettings:
    section, known = settings.section or name, turbine.sections if turbine else {}
    diameter, wall = known.get(section, (0.0, 0.0))
    if turbine and described and settings.height is not None:
        diameter, wall = described.size_at(settings.height)
    diameter, wall = settings.diameter or diameter, settings.wall or wall
    if not (diameter and wall):
        if turbine and section == "mudline" and not settings.model_fields_set - {"curve"}:
            raise InputError(
                f"{turbine.name} has no pile, so there is no section 'mudline'. Name what to "
                f"assess in fatigue.details, such as tower_base: {{wall: 0.035}}, or a channel "
                "with its curve."
            )
        other = "" if turbine else ", name a turbine to take them from,"
        raise InputError(
            f"fatigue.details.{name}: the size of the section '{section}' is not known. Give its "
            f"diameter and wall in metres{other} or count a channel instead."
        )
    if 2 * wall > diameter:
        raise InputError(
            f"fatigue.details.{name}: a wall of {wall:g} m is more than half the diameter of "
            f"{diameter:g} m. Give both in metres."
        )
    return settings.model_copy(update={"section": section, "diameter": diameter, "wall": wall})
