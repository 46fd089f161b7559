"""A turbine on its hull and its moorings: its matrices, its rest, and its natural modes."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np
from scipy import linalg

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.simulators.builtin.rotor.blade import blade_modes
from mudline.simulators.builtin.rotor.nacelle import assemble_nacelle
from mudline.simulators.builtin.support.assembly import ModalSupport, assemble_support
from mudline.simulators.builtin.support.modes import HULL, MODES, SupportModes, choose_modes
from mudline.structure.floating.hull import Hull, turning
from mudline.structure.floating.lines import Lines
from mudline.structure.floating.statics import equilibrium, fairleads_at, mooring_matrices
from mudline.structure.vibration import Mode
from mudline.turbine import Turbine
from mudline.turbine.floater import Floater

QUICK = 3.0  # rad/s, a frequency at which a hull's added mass hardly changes any more.
MOST_TILT = 25.0  # degrees; the hydrostatics are linear.
_LONGEST_PERIOD, _SHORTEST_HEAVE = 1000.0, 3.5  # s
_TOO_FAR = 1.0  # m, by which a line may be above the water or below the seabed.
_NAMES = "surge", "sway", "heave", "roll", "pitch", "yaw"


def with_hull(
    support: ModalSupport, heading: float, mass: Floats, damping: Floats, stiffness: Floats
) -> ModalSupport:
    """With these matrices of the hull's axes added, for a nacelle at that angle (degrees) on it."""
    turn = turning(heading)
    added = (np.pad(turn.T @ matrix @ turn, (HULL, 0)) for matrix in (mass, damping, stiffness))
    names = "mass", "damping", "stiffness"
    return support._replace(
        **{n: getattr(support, n) + m for n, m in zip(names, added, strict=True)}
    )


@dataclass(frozen=True)
class Floating:
    """`tower` is all that the hull carries. Making one raises `InputError` unless it floats."""

    turbine: Turbine
    tower: ModalSupport

    def __post_init__(self) -> None:
        self._check_buoyancy()
        self._check_moorings()

    @cached_property
    def hull(self) -> Hull:
        return Hull.of(self.turbine)

    @cached_property
    def lines(self) -> Lines:
        return Lines.of(self.turbine)

    @property
    def floater(self) -> Floater:
        return cast(Floater, self.turbine.floater)

    def support(self, heading: float) -> ModalSupport:
        """For the time loop, which adds the moorings and the radiation as loads."""
        hull = self.hull
        support = with_hull(self.tower, heading, hull.mass, hull.damping, hull.stiffness)
        return support._replace(
            weight=support.weight + np.pad(hull.load @ turning(heading), (HULL, 0))
        )

    def linearised(self, frequency: float) -> ModalSupport:
        """For small motions of that frequency (rad/s) about the rest in still air."""
        (stiffness, mass), (added, damping) = self._moorings, self.hull.radiation_at(frequency)
        mass, stiffness = mass + (added + added.T) / 2, (stiffness + stiffness.T) / 2
        return with_hull(self.support(0.0), 0.0, mass, damping, stiffness)

    def modes(self, of_support: Callable[[ModalSupport], list[Mode]]) -> list[Mode]:
        """Those that the function finds, each with the added mass of its own frequency."""
        modes = of_support(self.linearised(QUICK))
        for _ in range(3):
            found = ((old, of_support(self.linearised(2 * np.pi * old.frequency))) for old in modes)
            modes = [
                next((new for new in anew if new.name == old.name), old) for old, anew in found
            ]
        return sorted(modes, key=lambda mode: mode.frequency)

    @property
    def slowest_period(self) -> float:
        return float(2 * np.pi / np.sqrt(self._rigid_modes[0][0]))

    @property
    def pitch_frequency(self) -> float:
        """In rad/s, of the mode that has the most of the pitch's inertia."""
        squares, shapes, _ = self._rigid_modes
        return math.sqrt(squares[np.abs(shapes[4]).argmax()])

    @property
    def lines_at_rest(self) -> tuple[Floats, Floats, Floats]:
        """As `Lines.shapes` gives them."""
        return self.lines.shapes(fairleads_at(self.lines, self.rest))

    @cached_property
    def rest(self) -> Floats:
        """The offset in still air and still water."""
        found = self.settled(0.0, np.zeros(MODES), np.zeros(6), np.zeros(6))
        if found is None:
            raise InputError(
                f"{self.turbine.name} has no equilibrium in still water. Check its mass and its "
                "displaced volume, and the lengths and the ends of its mooring lines."
            )
        return found[0]

    def settled(
        self, heading: float, on_modes: Floats, on_hull: Floats, start: Floats
    ) -> tuple[Floats, Floats] | None:
        """The offset and the support's coordinates under steady loads, or None if there are none.
        Those `on_modes` turn with the nacelle, and those `on_hull` are in fixed axes."""
        support, turn = self.support(heading), turning(heading)
        stiffness, load = support.stiffness, support.weight + on_modes
        # The tower's bending follows from the hull's tilt, and is eliminated.
        bending = np.linalg.pinv(stiffness[:HULL, :HULL])
        passed = stiffness[HULL:, :HULL] @ bending
        rigid = turn @ (stiffness[HULL:, HULL:] - passed @ stiffness[:HULL, HULL:]) @ turn.T
        turning_load = turn @ (load[HULL:] - passed @ load[:HULL])

        def at(offset: Floats) -> Floats:
            return turning_load + on_hull @ turning(math.degrees(offset[5]))

        scale = np.diag(support.mass)[HULL:] * (2 * np.pi / 100) ** 2 + np.abs(np.diag(rigid))
        if (offset := equilibrium(self.lines, rigid, at, start, scale)) is None:
            return None
        own = np.append(offset[:3] @ turning(math.degrees(offset[5]))[:3, :3], offset[3:]) @ turn
        return offset, np.append(bending @ (load[:HULL] - stiffness[:HULL, HULL:] @ own), own)

    @cached_property
    def _moorings(self) -> tuple[Floats, Floats]:
        return mooring_matrices(self.lines, self.rest)

    @cached_property
    def _rigid_modes(self) -> tuple[Floats, Floats, ModalSupport]:
        """The squared frequencies and the shapes with a rigid tower, and their matrices."""
        support = self.linearised(2 * np.pi / 100)
        mass, stiffness = support.mass[HULL:, HULL:], support.stiffness[HULL:, HULL:]
        if np.linalg.eigvalsh(mass).min() <= 0:
            cause = f"The mass matrix of {self.turbine.name} is not positive."
            raise InputError(f"{cause} Check the hull's inertia and its added mass.")
        squares, shapes = linalg.eigh((stiffness + stiffness.T) / 2, mass)
        return squares, shapes, support

    def _check_buoyancy(self) -> None:
        name, support = self.turbine.name, self.support(0.0)
        freeboard, gravity = self.turbine.tower.height[0], self.turbine.environment.gravity
        lift = support.weight[HULL + 2] + self.lines.shapes(self.lines.fairleads)[2][:, 2].sum()
        moored = mooring_matrices(self.lines, np.zeros(6))[0]
        stiffness = support.stiffness[HULL:, HULL:] + moored
        if not support.stiffness[HULL + 2, HULL + 2] > 0:
            raise InputError(
                f"{name} has no stiffness in heave, as nothing of its hull cuts the water's "
                "surface. Check its hydrostatics and its members."
            )
        if abs(rise := lift / stiffness[2, 2]) > max(freeboard, 1.0):
            does, than = ("sinks", "more") if rise < 0 else ("rises out of the water", "less")
            raise InputError(
                f"{name} {does}: with its moorings' pull it weighs "
                f"{abs(lift) / gravity / 1000:,.0f} t {than} than the water that it displaces, "
                f"which would move it by {abs(rise):.0f} m. Check its mass, its ballast, its "
                "displaced volume and its lines' lengths."
            )
        if (least := np.linalg.eigvals(stiffness[3:5, 3:5]).real.min()) <= 0:
            raise InputError(
                f"{name} capsizes: its stiffness in {_NAMES[3 + np.diag(stiffness)[3:5].argmin()]} "
                f"is {least:.3g} N m/rad, with that of its weight and its moorings. Check the "
                "height of its centre of mass, and its hydrostatics."
            )

    def _check_moorings(self) -> None:
        name, rest, lines = self.turbine.name, self.rest, self.lines
        if (tilt := math.degrees(math.hypot(*rest[3:5]))) > MOST_TILT:
            raise InputError(
                f"{name} capsizes: in still air it heels by {tilt:.0f} degrees. Check its centres "
                "of mass and of buoyancy, and its hydrostatics."
            )
        squares, shapes, support = self._rigid_modes
        mass, stiffness = support.mass[HULL:, HULL:], support.stiffness[HULL:, HULL:]
        if squares[0] < (2 * np.pi / _LONGEST_PERIOD) ** 2:
            loose = _NAMES[np.argmax(shapes[:, 0] ** 2 * np.diag(mass))]
            raise InputError(
                f"{name} has no equilibrium, as its moorings do not hold it in {loose}. Check that "
                "the lines are not slack, and that they pull from all sides."
            )
        if stiffness[2, 2] > mass[2, 2] * (2 * np.pi / _SHORTEST_HEAVE) ** 2:
            raise InputError(
                f"The lines of {name} are tendons: they give it a heave period below "
                f"{_SHORTEST_HEAVE:g} s. The built-in simulator has no tension-leg platform, so "
                "run it with OpenFAST."
            )
        height = self.lines_at_rest[0][..., 2]
        faults = {
            "floats on the surface. Buoys must stay under water": height - height[-1].clip(0),
            "meets the seabed away from its anchor. Only a part that starts at the anchor may lie "
            "on it": lines.seabed - height,
        }
        for fault, beyond in faults.items():
            if beyond.max() > _TOO_FAR:
                line = beyond.max(axis=0).argmax() + 1
                raise InputError(f"Line {line} of {name} {fault} in the built-in simulator.")


def floating_of(turbine: Turbine) -> Floating:
    """For its statics, which need none of the rotor's aerodynamics."""
    nacelle = assemble_nacelle(turbine, blade_modes(turbine))
    modes = SupportModes(turbine, nacelle, 1.0, choose_modes(turbine, nacelle))
    return Floating(turbine, assemble_support(turbine, nacelle, modes, [turbine.foot]))
