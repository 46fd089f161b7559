"""A detail's settings, completed from the turbine."""

from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, cast

import numpy as np

from mudline.arrays import Floats
from mudline.c203 import USUAL_EDITION
from mudline.config import Config
from mudline.config.curves import CurveSettings
from mudline.config.fatigue import DetailSettings
from mudline.config.slips import config_slips
from mudline.errors import InputError, suggest
from mudline.identity import fingerprint
from mudline.simulators.kinds import capabilities_of
from mudline.structure.welds import Weld, section_modulus
from mudline.study.basis.config_errors import ConfigErrors
from mudline.study.basis.turbines import knows_turbine
from mudline.text.faults import SettingError
from mudline.turbine import Turbine
from mudline.turbine.moorings import LinePoint
from mudline.turbine.outline import Outline

if TYPE_CHECKING:
    from mudline.fatigue import Curve

# Raise these with any change to the cycles that a series gives, or to the damage of cycles.
COUNT_VERSION = 1
CURVE_VERSION = 1
_AT = "fatigue", "details"
_LOAD_UNITS = {"fx": "N", "fy": "N", "fz": "N", "mx": "N m", "my": "N m", "mz": "N m"}


@dataclass(frozen=True)
class Detail:
    """A section has its `diameter` and `wall` in `settings`, and `azimuths` above 1.

    One that `is_interpolated` reads no channel. Its bending stress comes from the moments' spectra
    at the gauges around its height. Every `weld` is such a one. One of `fatigue.moorings` has its
    `point` and its `line_type`.
    """

    name: str
    settings: DetailSettings
    azimuths: int
    crop: float
    counter: str
    renamed: dict[str, str]
    is_interpolated: bool = False
    weld: Weld | None = None
    point: LinePoint | None = None
    line_type: str | None = None

    @property
    def safety_factor(self) -> float:
        """A weld's design fatigue factor, or a mooring line's factor. Others have none."""
        line = self.settings.line
        return (
            self.weld.design_fatigue_factor if self.weld else (line and line.safety_factor) or 1.0
        )

    @property
    def height(self) -> float:
        """Of one that is interpolated (m)."""
        return self.settings.height or 0.0

    @property
    def as_weld(self) -> Weld:
        return cast(Weld, self.weld)

    @property
    def bearings(self) -> Floats | None:
        """Its azimuths, in degrees from north. An attachment may have one, and a channel none."""
        if self.weld and self.weld.azimuth is not None:
            return np.array([self.weld.azimuth])
        return even_azimuths(self.azimuths) if self.is_section else None

    @property
    def stress_per_moment(self) -> float:
        """The nominal bending stress (MPa) of one N m."""
        size = self.settings.diameter or 0.0, self.settings.wall or 0.0
        return 1e-6 / float(self.weld.modulus if self.weld else section_modulus(*size))

    @property
    def stress_on_curve(self) -> float:
        """That with the stress concentration and the thickness effect."""
        factor = self.settings.stress_concentration * self.thickness_factor(self.settings.curve)
        return factor * self.stress_per_moment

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
        kinds = [self.settings.stress, "normal"] if self.is_section else ["value"]
        return list(dict.fromkeys(kinds))

    @property
    def count_key(self) -> str:
        """Identifies the cycles that a run gives."""
        if self.is_interpolated:
            return fingerprint(self.height, self.stress_per_moment)
        size = (self.settings.diameter, self.settings.wall) if self.is_section else None
        counted = self.loads, self.sources, size, self.stresses, self.azimuths
        return fingerprint(COUNT_VERSION, self.crop, *counted)

    @property
    def curve_key(self) -> str:
        """Identifies the damage that those cycles do."""
        settings = self.settings.model_dump(include={"wall", "stress_concentration"})
        curve = self.settings.curve.shortest().model_dump()
        settings |= {"wall": self.weld.thickness} if self.weld else {}
        return fingerprint(CURVE_VERSION, settings | {"curve": curve}, self.counter)

    def unprotected_curve(self) -> "Curve":
        return self.curve(self.settings.unprotected_curve or self.settings.curve.corroding())

    def curve(self, given: CurveSettings | None = None) -> "Curve":
        """The curve for nominal ranges: it includes stress concentration and thickness."""
        given = given or self.settings.curve
        factor = self.settings.stress_concentration * self.thickness_factor(given)
        return curve_of(given).scaled(factor)

    def thickness_factor(self, given: CurveSettings) -> float:
        wall = self.weld.thickness if self.weld else self.settings.wall
        return curve_of(given).thickness_factor(wall, given.thickness_floor) if wall else 1.0


def curve_of(given: CurveSettings) -> "Curve":
    """Without stress concentration and thickness effect."""
    from mudline.fatigue import Curve, dnv_curve

    given = given.spelled_out()
    if given.slopes and given.log_a:
        curve = Curve(tuple(given.slopes), tuple(given.log_a))
    else:
        curve = dnv_curve(str(given.dnv), str(given.environment), given.edition or USUAL_EDITION)
    return replace(curve, **given.model_dump(include={"thickness_exponent", "reference_thickness"}))


def complete_details(config: Config, outline: Outline, turbine: Turbine | None) -> list[Detail]:
    fatigue, details, found = config.fatigue, [], ConfigErrors(config)
    known = outline if knows_turbine(config) else None
    renamed = config.simulator.channels if capabilities_of(config.simulator).is_external else {}
    for name, settings in _wanted(config, known, turbine).items():
        curves = {"curve": settings.curve.by_default_in("air")} if _has_no_pile(known) else {}
        if settings.unprotected_curve:
            curves["unprotected_curve"] = settings.unprotected_curve.by_default_in("free_corrosion")
        settings = settings.model_copy(update=curves).with_line(fatigue.lifetime_years)
        is_interpolated = _is_interpolated(config, settings)
        with found.noting():
            if is_interpolated:
                settings = settings.model_copy(update={"stress": "normal"})
            elif settings.height is not None and capabilities_of(config.simulator).runs_deck:
                raise SettingError(
                    (*_AT, name),
                    "a deck's gauges give only the bending stress at a height. Set stress to "
                    "normal, or remove height and name the deck's loads in simulator.channels.",
                )
            if settings.channel is None:
                settings = _complete_section(name, settings, known, turbine)
        azimuths = 1 if settings.channel else fatigue.azimuths
        counting = azimuths, config.crop.seconds, fatigue.counter, renamed
        details.append(Detail(name, settings, *counting, is_interpolated))
    found.stop_if_any()
    return details


def has_grid(config: Config) -> bool:
    """Whether the study's runs give the bending moment all along the structure. On the built-in
    simulator that is cheap, so a structure of the user's own has it before any weld needs it."""
    capabilities = capabilities_of(config.simulator)
    if capabilities.runs_deck:
        has_heights = any(detail.height is not None for detail in config.fatigue.details.values())
        return bool(config.fatigue.welds) or has_heights
    return bool(config.fatigue.welds or (config.structure and not capabilities.is_external))


def _is_interpolated(config: Config, settings: DetailSettings) -> bool:
    """Any other detail with a height has a section of its own."""
    solvers = [config.simulator, *([config.reference.simulator] if config.reference else [])]
    is_bending = settings.stress == "normal" or "stress" not in settings.model_fields_set
    is_free = all(capabilities_of(solver).places_gauges for solver in solvers)
    return settings.height is not None and is_bending and is_free and has_grid(config)


def even_azimuths(count: int) -> Floats:
    """In degrees from north."""
    return np.arange(count) * (360 / count)


def absent_channels(details: list[Detail], known: dict[str, str] | None) -> list[SettingError]:
    """For each detail that needs a channel which the simulator is `known` not to have."""
    faults = []
    for detail in details if known is not None else ():
        if name := next((name for name in detail.required if name not in (known or ())), None):
            cause = f"the simulator has no channel '{name}'. {suggest(name, known or ())}"
            faults.append(SettingError((*_AT, detail.name), cause))
    return faults


def slips_beside(
    config: Config, outline: Outline, turbine: Turbine | None, units: dict[str, str] | None
) -> list[SettingError]:
    """The config's likely slips, now that any deck's sizes and the channels' `units` are known."""
    known = outline if knows_turbine(config) else None
    fatigue = config.fatigue.model_copy(update={"details": _wanted(config, known, turbine)})
    size_of = partial(_turbine_size, turbine=known, described=turbine)
    return config_slips(config.model_copy(update={"fatigue": fatigue}), size_of, units)


def _has_no_pile(outline: Outline | None) -> bool:
    """Whether all is in air. A floater that a solver runs keeps the defaults that it has had."""
    is_dry = outline and (not outline.has_sea or outline.floats)
    return bool(is_dry and outline and "mudline" not in outline.sections)


def _wanted(
    config: Config, outline: Outline | None, turbine: Turbine | None
) -> dict[str, DetailSettings]:
    wanted = dict(config.fatigue.details)
    # A scenario's details are added to the default one, which is then among them.
    may_be_default = "details" not in config.fatigue.model_fields_set or config.scenario
    has_no_pile = turbine and _has_no_pile(outline)
    if may_be_default and has_no_pile and wanted.get("mudline") == DetailSettings():
        del wanted["mudline"]
        wanted = {"tower_base": DetailSettings(), **wanted}
    return wanted


def placed_sections(details: list[Detail]) -> dict[str, float]:
    """Of the sections that the details place themselves."""
    heights: dict[str, float] = {}
    for detail in details:
        section, height = str(detail.settings.section), detail.settings.height
        if height is not None and heights.setdefault(section, height) != height:
            cause = f"the section '{section}' has two heights. Give each its own name."
            raise SettingError((*_AT, detail.name), cause)
    return heights


def _turbine_size(
    name: str, settings: DetailSettings, turbine: Outline | None, described: Turbine | None
) -> tuple[float, float]:
    """The turbine's diameter and wall at the detail, with 0 for one that is not known."""
    if turbine and described and settings.height is not None:
        return described.size_at(settings.height)
    return (turbine.sections if turbine else {}).get(settings.section or name, (0.0, 0.0))


def _complete_section(
    name: str, settings: DetailSettings, turbine: Outline | None, described: Turbine | None
) -> DetailSettings:
    section = settings.section or name
    diameter, wall = _turbine_size(name, settings, turbine, described)
    diameter, wall = settings.diameter or diameter, settings.wall or wall
    if not (diameter and wall):
        if turbine and section == "mudline" and not settings.model_fields_set - {"curve"}:
            raise InputError(
                f"{turbine.name} has no pile, so there is no section 'mudline'. Name what to "
                f"assess in fatigue.details, such as tower_base: {{wall: 0.035}}, or a channel "
                "with its curve."
            )
        other = "" if turbine else ", name a turbine to take them from,"
        raise SettingError(
            (*_AT, name),
            f"the size of the section '{section}' is not known. Give its diameter and wall in "
            f"metres{other} or count a channel instead.",
        )
    return settings.model_copy(update={"section": section, "diameter": diameter, "wall": wall})
