"""A structure's welds, each as a detail whose loads are interpolated between gauges."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from mudline.arrays import Floats
from mudline.config import Config
from mudline.config.curves import CurveSettings
from mudline.config.fatigue import DetailSettings
from mudline.config.welds import Attachment, WeldOverride, WeldSettings, WeldsSettings
from mudline.structure.cans import CLOSE, Joint, cans_of, joint_at, joint_heights
from mudline.structure.welds import (
    SIDES,
    USUAL_WIDTH,
    Side,
    Size,
    Walls,
    Weld,
    beyond_formulas,
    effective_thickness,
    joint_scf,
    section_modulus,
    thinner,
)
from mudline.study.basis.details import Detail, curve_of
from mudline.text.faults import SettingError
from mudline.turbine import Turbine

_AT = "fatigue", "welds"
_USUAL: dict[str, Any] = dict.fromkeys(WeldSettings.model_fields) | {
    "curve": CurveSettings(),
    "corrosion_allowance": 0.0,
    "design_fatigue_factor": 3.0,
    "misalignment": 0.003,
    "effective_thickness": True,
    "ground": False,
    "initial_damage": 0.0,
}
_ENVIRONMENTS = {"soil": "cathodic_protection", "submerged": "cathodic_protection"}
_ENVIRONMENTS |= {"splash": "free_corrosion", "air": "air"}
_NEAR = 0.02  # m: how near to a joint an override must be.
_MOST_NAMED = 4


def welds_of(config: Config, turbine: Turbine) -> tuple[list[Detail], list[str]]:
    """From the lowest up, with the warnings on them. An embedded pile has no weld at its toe."""
    settings = config.fatigue.welds or WeldsSettings()
    cans, heights = cans_of(turbine.tubes), joint_heights(turbine)
    joints = [joint_at(cans, height) for height in heights[turbine.toe < turbine.foot :]]
    unknown = [joint.height for joint in joints if not joint.size[1]]
    joints = [joint for joint in joints if joint.size[1]]
    for i, override in enumerate(settings.overrides):
        if not any(_covers(override, joint.height) for joint in joints):
            nearest = min(heights, key=lambda height: abs(height - override.height[0]))
            cause = f"there is no weld at that height. The nearest joint is at {nearest:g} m."
            raise SettingError((*_AT, "overrides", i), cause)
    maker = WeldMaker(config, settings, turbine)
    welds = [maker.girth(joint, side) for joint in joints for side in SIDES]
    for name, attachment in settings.attachments.items():
        is_on_tube = heights[0] - CLOSE <= attachment.height <= heights[-1] + CLOSE
        if not (is_on_tube and (joint := joint_at(cans, attachment.height)).size[1]):
            cause = f"the structure's wall is not known at {attachment.height:g} m."
            raise SettingError((*_AT, "attachments", name), f"{cause} Check the height.")
        if name in {*config.fatigue.details, *(weld.name for weld in welds)}:
            raise SettingError((*_AT, "attachments", name), "that name is taken. Choose another.")
        welds.append(maker.attachment(name, attachment, joint))
    if not welds:
        raise SettingError(_AT, f"the walls of {turbine.name} are not known. Give structure.cans.")
    warnings = [*_assumptions(config, settings, turbine, unknown), *_doubtful(settings, joints)]
    return sorted(welds, key=lambda weld: weld.height), warnings


def _covers(override: WeldOverride, height: float) -> bool:
    return min(override.height) - _NEAR <= height <= max(override.height) + _NEAR


class WeldMaker:
    """Gives a joint the settings of its zone and of any override."""

    def __init__(self, config: Config, settings: WeldsSettings, turbine: Turbine) -> None:
        self._config, self._settings, pile = config, settings, turbine.monopile
        self._is_at_sea = bool(pile)
        self._buried_below = turbine.foot - (pile.ground.scour if pile and pile.ground else 0.0)

    def girth(self, joint: Joint, side: Side) -> Detail:
        given = self._of_girth(joint, side, joint.walls)
        given["stress_concentration"] = float(given["stress_concentration"])
        return self._detail(f"weld_{joint.height + 0.0:.2f}_{side}", joint, side, given, None)

    def attachment(self, name: str, attachment: Attachment, joint: Joint) -> Detail:
        given = self._of_attachment(attachment)
        return self._detail(name, joint, attachment.side, given, attachment)

    def stresses(self, weld: Detail, joint: Joint, walls: Walls) -> Floats:
        """The `stress_on_curve` that the `weld` at this `joint` would have with other `walls`. It
        is infinite where the wall would corrode away."""
        side, curve, added = weld.as_weld.side, weld.settings.curve, self._settings.attachments
        is_added, (diameter, wall) = weld.as_weld.kind == "attachment", thinner(joint, walls)
        given = self._of_attachment(added[weld.name]) if is_added else None
        given = given or self._of_girth(joint, side, walls)
        lost = self._corroded(joint.height, side, given)
        values, places = np.unique(_thickness(wall, given), return_inverse=True)
        plain = curve_of(curve)
        factors = np.array([plain.thickness_factor(t, curve.thickness_floor) for t in values])
        stress = 1e-6 * given["stress_concentration"] * factors[places.reshape(wall.shape)]
        modulus, is_left = (
            section_modulus(diameter, wall, side, **lost),
            wall > 2 * sum(lost.values()),
        )
        return np.divide(stress, modulus, out=np.full(wall.shape, np.inf), where=is_left)

    def _of_girth(self, joint: Joint, side: Side, walls: Walls) -> dict[str, Any]:
        given = self._at(joint.height, side)
        width = given["weld_width"] = given["weld_width"] or USUAL_WIDTH * np.minimum(*walls)
        shape = {key: given[key] for key in ("misalignment", "ground", "taper")}
        if not given["stress_concentration"]:
            scf = joint_scf(joint, side, width=width, walls=walls, **shape)
            given["stress_concentration"] = np.round(scf, 6)
        return given

    def _of_attachment(self, attachment: Attachment) -> dict[str, Any]:
        zone = _layered(_USUAL, self._of_zone(attachment.height, attachment.side))
        curve = CurveSettings(dnv="F", edition=zone["curve"].edition)
        plain = {"curve": curve, "stress_concentration": 1.0, "weld_width": None}
        return _layered(zone | plain | {"unprotected_curve": None}, [attachment])

    def _corroded(self, height: float, side: Side, given: dict[str, Any]) -> dict[str, float]:
        """What each surface has lost on average over the life."""
        sides = {each: given if each == side else self._at(height, each) for each in SIDES}
        return {each: settings["corrosion_allowance"] / 2 for each, settings in sides.items()}

    def _zone(self, height: float) -> str:
        low, high = self._settings.splash_zone
        if not self._is_at_sea or height > high:
            return "air"
        if height >= low:
            return "splash"
        return "soil" if height < self._buried_below - CLOSE else "submerged"

    def _of_zone(self, height: float, side: Side) -> list[WeldSettings]:
        zone = getattr(self._settings.zones, self._zone(height))
        return [self._settings, zone, getattr(zone, side)]

    def _at(self, height: float, side: Side) -> dict[str, Any]:
        overrides = (each for each in self._settings.overrides if each.side in (None, side))
        near = [override for override in overrides if _covers(override, height)]
        return _layered(_USUAL, [*self._of_zone(height, side), *near])

    def _detail(
        self, name: str, joint: Joint, side: Side, given: dict[str, Any], added: Attachment | None
    ) -> Detail:
        (diameter, wall), zone, fatigue = joint.size, self._zone(joint.height), self._config.fatigue
        lost = self._corroded(joint.height, side, given)
        if 2 * sum(lost.values()) >= wall:
            cause = f"the corrosion allowance at {joint.height:g} m is the whole wall. Lessen it."
            raise SettingError(_AT, cause)
        years, curve = given["protection_years"], given["curve"]
        usual = "air" if zone == "splash" and years is not None else _ENVIRONMENTS[zone]
        curve = curve.by_default_in(given["environment"] or usual)
        if years is not None and curve.slopes and not given["unprotected_curve"]:
            cause = "with a curve of your own, protection_years needs unprotected_curve."
            raise SettingError(_AT, cause)
        later = given["unprotected_curve"] if years is not None else None
        settings = DetailSettings.model_construct(
            height=joint.height,
            diameter=diameter,
            wall=wall,
            stress="normal",
            curve=curve,
            unprotected_curve=later and later.by_default_in("free_corrosion"),
            **{k: given[k] for k in ("stress_concentration", "initial_damage", "protection_years")},
        )
        weld = Weld(
            side,
            zone,
            kind="attachment" if added else "girth",
            thickness=float(_thickness(wall, given)),
            modulus=section_modulus(diameter, wall, side, **lost),
            corrosion_allowance=given["corrosion_allowance"],
            design_fatigue_factor=given["design_fatigue_factor"],
            azimuth=added.azimuth if added else None,
        )
        azimuths, crop = fatigue.azimuths if weld.azimuth is None else 1, self._config.crop.seconds
        return Detail(name, settings, azimuths, crop, fatigue.counter, {}, True, weld)


def _thickness(wall: Size, given: dict[str, Any]) -> Size:
    """The effective one. A weld without a width has the whole wall."""
    width = given["weld_width"]
    is_reduced = given["effective_thickness"] and width is not None and given["curve"].dnv != "T"
    return effective_thickness(wall, width if is_reduced else math.inf)


def _layered(given: dict[str, Any], layers: Iterable[WeldSettings]) -> dict[str, Any]:
    """Each layer replaces what it sets. A DNV curve keeps the class or the edition that the layer
    leaves unsaid, and an environment within it counts as the layer's."""
    for layer in layers:
        changes = {key: value for key, value in layer if key in _USUAL and value is not None}
        if (curve := layer.curve) and not curve.slopes:
            before = given["curve"]
            kept = {key: getattr(curve, key) or getattr(before, key) for key in ("dnv", "edition")}
            changes["curve"] = curve.model_copy(update=kept | {"environment": None})
            changes |= {"environment": curve.environment} if curve.environment else {}
        given = given | changes
    return given


def _assumptions(
    config: Config, settings: WeldsSettings, turbine: Turbine, unknown: list[float]
) -> Iterator[str]:
    if not (turbine.joints or (config.structure and config.structure.cans)):
        yield (
            f"The welds are at the stations of the tables of {turbine.name}, which need not be "
            "its real joints. structure.cans gives those."
        )
    if unknown:
        yield f"The wall is not known from {unknown[0]:g} m up, so no weld is assessed there."
    if turbine.monopile and settings.splash_zone == WeldsSettings().splash_zone:
        yield (
            "The splash zone is taken to reach from {:g} to {:g} m. Set fatigue.welds.splash_zone "
            "from the site's tides and waves."
        ).format(*settings.splash_zone)


def _doubtful(settings: WeldsSettings, joints: list[Joint]) -> Iterator[str]:
    stated = [override for override in settings.overrides if override.stress_concentration]
    computed = (j for j in joints if not any(_covers(override, j.height) for override in stated))
    causes = [f"at {j.height:g} m {cause}" for j in computed if (cause := beyond_formulas(j))]
    if causes and not settings.stress_concentration:
        more = f"; and at {len(causes) - _MOST_NAMED} more joints" * (len(causes) > _MOST_NAMED)
        listed = "; ".join(causes[:_MOST_NAMED]) + more
        yield (
            f"Some joints are beyond the range of the SCF formulas: {listed}. The SCF there is "
            "only that of the step in the wall. Add a cone or a can, or give the SCF in "
            "fatigue.welds.overrides."
        )
