"""A turbine on the support structure that a config describes."""

import math
from pathlib import Path

from mudline.config.structure import SoilSettings, StructureSettings
from mudline.errors import InputError
from mudline.structure.building import Block, with_cans
from mudline.structure.cans import CLOSE, Can, clipped
from mudline.structure.soil_curves import PISA_SLENDERNESS
from mudline.study.basis.structure.tables import (
    Remarks,
    read_cans,
    read_curves,
    read_layers,
    read_springs,
)
from mudline.text.faults import SettingError, examine
from mudline.turbine import Turbine
from mudline.turbine.support import LARGE_PILE

_MEETS = 0.05  # m
_OF_THE_SEA = "flooded marine_growth drag_coefficient added_mass_coefficient diffraction"
_OF_A_PILE = "water_depth soil local_scour global_scour flooded drag_coefficient "
_OF_A_PILE += "added_mass_coefficient diffraction"
_SCOUR = "local_scour", "global_scour"
# A rotor's rated thrust is about that of this coefficient in this wind (m/s). The cycles that do
# most of the damage have an amplitude of about this share of it.
_THRUST_COEFFICIENT, _RATED_WIND, _AMPLITUDE = 0.8, 11.0, 1 / 3


def with_structure(turbine: Turbine, settings: StructureSettings) -> tuple[Turbine, list[str]]:
    """The turbine on that structure, and the warnings on what was assumed or left out."""
    remarks, old = Remarks(settings.accept), turbine.monopile
    if turbine.floater:
        return _validated(
            _on_floater(turbine, settings, remarks), turbine, settings
        ), remarks.warnings
    depth = settings.water_depth
    depth = turbine.environment.water_depth if depth is None else depth
    cans = read_cans(settings.cans, remarks) if settings.cans else []
    holding = _holding(turbine, settings, depth, remarks)
    if cans:
        cans = _fitted(cans, turbine, depth, holding, remarks)
        steel = settings.density, settings.youngs_modulus
        content = with_cans(turbine, cans, *steel, at_sea=depth > 0)
    elif bool(depth) == bool(old):
        _check_toe(turbine.toe, depth, holding)
        content = turbine.model_dump()
    else:
        cause = f"{turbine.name} has {'a' if old else 'no'} pile. Give the cans of the new support."
        raise _fault("water_depth", cause)
    content["environment"]["water_depth"] = depth
    content["damping"] = settings.damping.model_dump() if settings.damping else content["damping"]
    if pile := content["monopile"]:
        pile |= {"soil": None, "ground": None} | holding | _in_the_sea(settings, pile, cans, depth)
        content["foundation"] = None
    else:
        if key := next((k for k in _OF_THE_SEA.split() if getattr(settings, k)), None):
            raise _fault(key, "the structure stands on land. Remove it, or give water_depth.")
        content["environment"] |= {"water_level": 0.0, "currents": []}
        content["foundation"] = holding.get("soil")
    built = _validated(content, turbine, settings)
    _note_pisa(built, remarks)
    return built, remarks.warnings


def _validated(content: Block, turbine: Turbine, settings: StructureSettings) -> Turbine:
    _place_masses(content, turbine, settings)
    built, faults = examine(Turbine, content)
    if faults:
        raise SettingError(("structure",), faults[0].message)
    return built


def _on_floater(turbine: Turbine, settings: StructureSettings, remarks: Remarks) -> Block:
    """The cans are the tower's, and the marine growth is that on the lines."""
    depth, base, content = turbine.environment.water_depth, turbine.foot, turbine.model_dump()
    given = settings.model_dump(exclude_none=True)
    given |= {"water_depth": None} if settings.water_depth == depth else {}
    if key := next((key for key in _OF_A_PILE.split() if given.get(key) is not None), None):
        cause = f"{turbine.name} floats, and its hull and its anchors are those of its file."
        raise _fault(key, f"{cause} Remove this, and change that file.")
    if settings.cans:
        cans = read_cans(settings.cans, remarks)
        if abs(cans[0].bottom - base) > _MEETS:
            cause = f"the lowest starts at {cans[0].bottom:g} m, but the hull carries the tower at"
            raise _fault("cans", f"{cause} {base:g} m. Give the tower's cans from there.")
        cans = _fitted(cans, turbine, 0.0, {}, remarks)
        content = with_cans(turbine, cans, settings.density, settings.youngs_modulus, at_sea=False)
        remarks.tell("The hull's ballast is not changed for the tower of structure.cans.")
    content["damping"] = settings.damping.model_dump() if settings.damping else content["damping"]
    if growth := settings.marine_growth:
        if growth.drag_coefficient is not None or growth.added_mass_coefficient is not None:
            raise _fault(
                "marine_growth", "a line's drag grows with its diameter. Give no coefficients."
            )
        content["floater"]["moorings"]["marine_growth"] = {
            "height": [-depth - 1 if growth.bottom is None else growth.bottom, growth.top],
            "thickness": [growth.thickness] * 2,
            "density": growth.density,
        } | dict.fromkeys(("drag_coefficient", "added_mass_coefficient"), 0.0)
    return content


def _fault(key: str, message: str) -> SettingError:
    return SettingError(("structure", key), message)


def _holding(
    turbine: Turbine, settings: StructureSettings, depth: float, remarks: Remarks
) -> Block:
    """The pile's `soil` or its `ground`, or neither for a clamp."""
    old, holding = turbine.monopile, Block()
    if settings.soil:
        holding = _soil(settings.soil, turbine, depth, remarks)
    elif old and depth:
        holding = old.model_dump(include={"soil", "ground"}, exclude_none=True)
    elif turbine.foundation and not depth:
        holding = {"soil": turbine.foundation.model_dump()}
    if settings.cans and not settings.soil and depth:
        held = f"the soil of {turbine.name}'s own pile" if holding else "a clamp at the mudline"
        remarks.tell(f"structure.soil is not given, so the cans are held by {held}.")
    if "ground" in holding and not depth:
        cause = "a tower on land has no embedded pile. Give lateral, coupling and rocking."
        raise _fault("soil", cause)
    for key in (key for key in _SCOUR if getattr(settings, key) is not None):
        if "ground" in holding:
            holding["ground"][key] = getattr(settings, key)
        elif getattr(settings, key):
            raise _fault(key, "needs an embedded pile. Give soil as layers, curves or springs.")
    return holding


def _soil(given: SoilSettings, turbine: Turbine, depth: float, remarks: Remarks) -> Block:
    if given.lateral:
        if (coupling := given.coupling or 0.0) > 0:
            remarks.tell("structure.soil.coupling is taken as negative, as it is for any pile.")
        return {
            "soil": given.model_dump(include={"lateral", "rocking"}) | {"coupling": -abs(coupling)}
        }
    if given.springs:
        ground: Block = {"springs": read_springs(Path(given.springs), remarks)}
    else:
        area, air = math.pi * turbine.rotor.tip_radius**2, turbine.environment.air_density
        shear = float(f"{_AMPLITUDE * _THRUST_COEFFICIENT * air / 2 * area * _RATED_WIND**2:.3g}")
        usual = shear, float(f"{shear * (turbine.hub_height + depth):.3g}")
        ground = {"cyclic": given.cyclic, "load": given.load or usual}
    if given.curves:
        ground["curves"] = read_curves(Path(given.curves), remarks)
    layers = ground["layers"] = read_layers(Path(given.layers), remarks) if given.layers else []
    shears = given.shear_deformation
    is_pisa = any(layer.kind.startswith("pisa") for layer in layers)
    return {"ground": ground | {"shear_deformation": is_pisa if shears is None else shears}}


def _fitted(
    cans: list[Can], turbine: Turbine, depth: float, holding: Block, remarks: Remarks
) -> list[Can]:
    """Those that are modelled, once they are seen to reach the ground and the turbine."""
    toe, top, (base, *_, summit) = cans[0].bottom, cans[-1].top, turbine.tower.height
    if top > summit + _MEETS:
        cause = f"they reach {top:g} m, but the tower of {turbine.name} ends at {summit:g} m."
        raise _fault("cans", f"{cause} Shorten them, or name a turbine with a higher hub.")
    if depth and top <= 0:
        cause = f"the highest ends under water, at {top:g} m."
        raise _fault("cans", f"{cause} Give them up to the tower's base, at {base:g} m.")
    if not depth and toe < 0:
        cause = f"the lowest starts at {toe:g} m, but the structure stands on land."
        raise _fault("cans", f"{cause} Start at 0, or give water_depth.")
    if depth and toe < -depth - _MEETS and "soil" in holding:
        remarks.tell(
            "Springs at the mudline stand for all below it, so the cans and welds there are left "
            "out. To assess them, give structure.soil as layers, curves or springs."
        )
        cans = clipped(cans, -depth)
    _check_toe(cans[0].bottom, depth, holding)
    if not turbine.monopile and top < base - CLOSE:
        raise _fault("cans", f"they end at {top:g} m, below the tower's base at {base:g} m.")
    if top < base - CLOSE:
        remarks.tell(
            f"The cans end at {top:g} m. From there to the tower's base at {base:g} m, the pile "
            f"of {turbine.name} is kept."
        )
    return cans


def _check_toe(toe: float, depth: float, holding: Block) -> None:
    if not depth:
        return
    if toe > -depth + _MEETS:
        raise InputError(
            f"structure: the pile ends in the water, at {toe:g} m, but the seabed is at {-depth:g} "
            "m. Give cans down to the toe, or correct water_depth."
        )
    if toe < -depth - _MEETS and "ground" not in holding:
        raise InputError(
            f"structure: the pile reaches {-depth - toe:.4g} m below the seabed, and needs soil "
            "there. Give structure.soil as layers, curves or springs, or correct water_depth."
        )


def _in_the_sea(settings: StructureSettings, pile: Block, cans: list[Can], depth: float) -> Block:
    coefficients = {"drag_coefficient", "added_mass_coefficient"}
    changes = settings.model_dump(include={*coefficients, "diffraction"}, exclude_none=True)
    if cans and settings.diffraction is None:
        changes["diffraction"] = clipped(cans, 0.0)[0].diameters[0] >= LARGE_PILE
    if settings.flooded is not None:
        changes["flooded_to"] = 0.0 if settings.flooded else None
    if growth := settings.marine_growth:
        bottom = -depth - (settings.global_scour or 0.0) if growth.bottom is None else growth.bottom
        table = {"height": [bottom, growth.top], "thickness": [growth.thickness] * 2}
        clean = {key: (pile | changes)[key] for key in coefficients}
        given = growth.model_dump(include={*coefficients, "density"}, exclude_none=True)
        changes["marine_growth"] = table | clean | given
    return changes


def _place_masses(content: Block, turbine: Turbine, settings: StructureSettings) -> None:
    masses = settings.point_masses
    if masses is None and bool(content["monopile"]) == bool(turbine.monopile):
        return
    masses = turbine.tower.point_masses if masses is None else masses
    tower, pile = content["tower"], content["monopile"]
    low, base, high = (pile or tower)["height"][0], tower["height"][0], tower["height"][-1]
    if odd := [height for height in masses if not low - _MEETS <= height <= high + _MEETS]:
        cause = f"one is at {odd[0]:g} m, but the structure spans {low:g} to {high:g} m."
        raise _fault("point_masses", f"{cause} Give each as height: mass.")
    tower["point_masses"] = {z: mass for z, mass in masses.items() if z > base or not pile}
    if pile:
        pile["point_masses"] = {z: mass for z, mass in masses.items() if z <= base}


def _note_pisa(turbine: Turbine, remarks: Remarks) -> None:
    ground = turbine.monopile.ground if turbine.monopile else None
    length, (low, high) = turbine.foot - turbine.toe, PISA_SLENDERNESS
    layers = [layer for layer in ground.layers if layer.top < length] if ground else []
    ratio = length / turbine.size_at(turbine.toe)[0]
    if any(layer.kind.startswith("pisa") for layer in layers) and not low <= ratio <= high:
        remarks.tell(
            f"The pile is embedded by {ratio:.1f} diameters, and the PISA curves were calibrated "
            f"for {low:g} to {high:g}. Their parameters are held at the end of that range."
        )
