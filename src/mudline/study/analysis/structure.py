"""A support structure's natural modes and mass, and the warnings on them. It takes no run."""

from collections.abc import Iterator

import numpy as np

from mudline.config.structure import StructureSettings
from mudline.results.structure import Frequencies, NaturalMode, StructureSummary
from mudline.structure.cans import masses_of, point_masses_of
from mudline.structure.vibration import (
    FORE_AFT,
    SIDE_TO_SIDE,
    damping_warnings,
    resonance_warnings,
    rotor_frequencies,
)
from mudline.study.basis.basis import Basis
from mudline.turbine import Turbine
from mudline.turbine.floater import Floater
from mudline.turbine.ground import Ground
from mudline.turbine.support import Monopile

_KINDS = {
    "sand": "API sand",
    "clay": "API clay",
    "pisa_sand": "PISA sand",
    "pisa_clay": "PISA clay",
}
_SECOND_ORDER = {
    "mean": "mean drift",
    "newman": "slow drift by Newman's approximation",
    "difference": "slow drift by its quadratic transfer function",
    "sum": "sum-frequency loads",
}


def describe_structure(basis: Basis, turbine: Turbine) -> tuple[StructureSummary, list[str]]:
    """`turbine` is the one that the study has `described`."""
    from mudline.simulators.builtin.dynamics import Dynamics

    modes, masses = Dynamics(turbine).modes(), masses_of(turbine)
    rotor = rotor_frequencies(turbine.model_copy(update={"operation": basis.outline.operation}))
    kinds = {
        kind: [mode for mode in modes if mode.kind == kind] for kind in (FORE_AFT, SIDE_TO_SIDE)
    }
    first = [of_kind[0] for of_kind in kinds.values() if of_kind]
    summary = StructureSummary(
        frequencies=Frequencies(**{k: [m.frequency for m in kinds[k]] for k in kinds}),
        damping=min((mode.damping for mode in first), default=0.0),
        mass=sum(masses.values()),
        masses=masses,
        modes=[NaturalMode(name=m.name, frequency=m.frequency, damping=m.damping) for m in modes],
        rotor_frequencies=rotor,
        basis=dict(_basis(turbine, basis.config.simulator.diffraction)),
    )
    margin = (basis.config.structure or StructureSettings()).frequency_margin
    remedy = "Set structure.damping." if basis.simulates_turbine else "Check your solver's model."
    return summary, [*resonance_warnings(first, rotor, margin), *damping_warnings(first, remedy)]


def _basis(turbine: Turbine, diffraction: bool) -> Iterator[tuple[str, str]]:
    pile, tower, depth = turbine.monopile, turbine.tower, turbine.environment.water_depth
    if pile:
        steel = f"{pile.density:,.0f} kg/m³ and E = {pile.youngs_modulus / 1e9:g} GPa"
        yield "Pile", f"From {turbine.toe:.4g} to {tower.height[0]:g} m, in steel of {steel}."
    yield "Tower", f"From {tower.height[0]:g} to {tower.height[-1]:g} m."
    if masses := point_masses_of(turbine):
        listed = (f"{mass / 1e3:,.4g} t at {height:g} m" for height, mass in sorted(masses.items()))
        yield "Point masses", f"{', '.join(listed)}."
    if pile:
        yield "Water", f"{depth:g} m deep. {_water(pile, diffraction)}"
    springs = pile.soil if pile else turbine.foundation
    if turbine.floater:
        yield from _floater(turbine, turbine.floater)
    elif pile and pile.ground:
        yield "Soil", _ground(pile.ground)
    elif springs:
        terms = (
            f"{springs.lateral:.4g} N/m, {springs.coupling:.4g} N and {springs.rocking:.4g} N m/rad"
        )
        yield "Soil", f"Coupled springs at the foot: {terms}."
    else:
        yield "Soil", "None: the foot is clamped."
    if damping := turbine.damping:
        parts = [f"{part} {share:.2%}" for part, share in damping if share]
        told = f" ({', '.join(parts)})" * (damping.combined < damping.total)
        yield "Damping", f"{damping.total:.2%} of critical in the first modes{told}."
    else:
        yield "Damping", f"That of {turbine.name}, in proportion to the stiffness."


def _floater(turbine: Turbine, floater: Floater) -> Iterator[tuple[str, str]]:
    from mudline.simulators.builtin.floating.model import floating_of

    floating, flow, moorings = floating_of(turbine), floater.potential_flow, floater.moorings
    parts = {
        "radiation memory": flow and flow.radiation,
        "first-order waves by heading": flow and flow.excitation,
        **{_SECOND_ORDER[data.kind]: True for data in (flow.second_order if flow else ())},
        f"{len(floater.members)} Morison members": floater.members,
        "a quadratic damping matrix": floater.quadratic_damping,
        "a linear damping matrix": floater.linear_damping,
    }
    held = ", ".join(name for name, has in parts.items() if has)
    yield (
        "Hull",
        f"Rigid, in {turbine.environment.water_depth:g} m of water, with "
        f"{held or 'no wave loads'}.",
    )
    (surge, sway, heave), tilt = floating.rest[:3], np.degrees(floating.rest[3:5])
    yield (
        "At rest",
        (
            f"In still air it surges {surge:z.2f} m, sways {sway:z.2f} m and heaves {heave:z.2f} "
            f"m, and it rolls {tilt[0]:z.2f}° and pitches {tilt[1]:z.2f}°."
        ),
    )
    tensions = np.linalg.norm(floating.lines_at_rest[2], axis=1)
    for number, (line, tension) in enumerate(zip(moorings.lines, tensions, strict=True), 1):
        words = (
            f"{s.length:g} m of {s.type} ({moorings.types[s.type].kind})"
            for s in line.segments[::-1]
        )
        yield (
            f"Line {number}",
            f"{', '.join(words)}. The fairlead has {tension / 1e3:,.0f} kN at rest.",
        )
    if growth := moorings.marine_growth:
        yield "Marine growth", f"Up to {1e3 * max(growth.thickness):g} mm thick, on the lines."


def _water(pile: Monopile, diffraction: bool) -> str:
    corrected = "with" if diffraction or pile.diffraction else "without"
    words = [
        f"Cd = {pile.drag_coefficient:g} and Ca = {pile.added_mass_coefficient:g}, {corrected} "
        "MacCamy and Fuchs's diffraction.",
        "The pile is dry inside." if pile.flooded_to is None else "The pile is flooded.",
    ]
    if growth := pile.marine_growth:
        span = f"from {growth.height[0]:g} to {growth.height[-1]:g} m"
        words.append(f"Marine growth is up to {1e3 * max(growth.thickness):g} mm thick, {span}.")
    return " ".join(words)


def _ground(ground: Ground) -> str:
    if ground.springs:
        words = f"Linear springs at {len(ground.depths)} depths."
    else:
        kinds = " and ".join(dict.fromkeys(_KINDS[layer.kind] for layer in ground.layers))
        kinds += f", with API's {'cyclic' if ground.cyclic else 'static'} curves" * ("API" in kinds)
        shear, moment = (part / 1e6 for part in ground.load)
        secant = f"secant stiffness under {shear:.3g} MN and {moment:.3g} MN m at the mudline"
        given = f"Layers of {kinds}" if kinds else f"{len(ground.curves)} tabulated p-y curves"
        words = (
            f"{given}, linearised to their {secant if shear or moment else 'initial stiffness'}."
        )
    scour = f" Scour is {ground.local_scour:g} m local and {ground.global_scour:g} m global."
    return words + scour * bool(ground.scour)
