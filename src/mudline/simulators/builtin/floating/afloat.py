"""A floater, its sea and its lines at their mean offset, laid out for the time loop."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np
from scipy import fft

from mudline.arrays import Floats
from mudline.errors import RunError
from mudline.simd.lanes import LANES, aligned, in_lanes
from mudline.simulators.builtin.channels import SAMPLE_TIME
from mudline.simulators.builtin.floating.model import MOST_TILT, Floating
from mudline.simulators.builtin.kernels import lines as rows
from mudline.simulators.builtin.kernels.hull import Afloat, Drag, Memory
from mudline.structure.floating.hull import MEMORY_STEP, motion_at
from mudline.structure.floating.statics import fairleads_at
from mudline.structure.floating.wave_loads import Waves, hull_loads, water_motion
from mudline.turbine import Turbine
from mudline.turbine.floater import Floater
from mudline.turbine.support import Current
from mudline.waves import Sea
from mudline.waves.kinematics import single_series

_FLOW_STEP = 0.2  # s, of the water's velocity at the members.
_CAPSIZED = 40.0  # degrees
_PARTED = {"chain": 0.03, "wire": 0.05, "rope": 0.5}  # Strains of several times the breaking one.
_LEAST_DAMPING = 0.002  # s. It stills the lines' axial waves that are too short for the step.


@dataclass(frozen=True)
class InSea:
    """The `sea` goes towards `wave_heading`. That and the currents' are in the hull's axes."""

    floating: Floating
    sea: Sea
    wave_heading: float
    currents: Sequence[Current]

    def start(self, heading: float, on_modes: Floats) -> tuple[Floats, Floats]:
        """The mean offset and the support's coordinates, under the wind's mean loads `on_modes`."""
        floating, strips = self.floating, self.floating.hull.strips
        flow = np.pad(self._flow(strips.position[:, 2]).T, ((0, 0), (0, 1)))
        along = np.sum(flow * strips.axis, axis=1, keepdims=True)
        across, axial = (
            flow - along * strips.axis,
            np.where(along > 0, *np.split(strips.drag[:, 1:], 2, 1)),
        )
        force = strips.drag[:, :1] * np.linalg.norm(across, axis=1, keepdims=True) * across
        force += axial * along * np.abs(along) * strips.axis
        density, (matrix, current) = floating.turbine.environment.water_density, self._matrix
        on_hull = density * np.einsum("sai,sa->i", motion_at(strips.position), force)
        on_hull += matrix[:, :2] @ (current * np.abs(current)) + self._loads[:, 0].real
        found = floating.settled(heading, on_modes, on_hull, floating.rest)
        if found is None or math.degrees(math.hypot(*found[0][3:5])) > MOST_TILT:
            raise RunError(
                f"{floating.turbine.name} capsizes or has no equilibrium under the mean loads of "
                f"this wind and sea: it has none with a heel below {MOST_TILT:g} degrees."
            )
        return found

    def afloat(self, heading: float, on_modes: Floats, samples: int) -> Afloat:
        """For a run of so many `samples`, whose nacelle is at that angle (degrees) on the hull."""
        floating, (offset, coordinates) = self.floating, self.start(heading, on_modes)
        steps, fairleads = _steps(self.sea.period / SAMPLE_TIME), floating.lines.fairleads
        at_start, moored = fairleads_at(floating.lines, offset), self._moored(offset)
        return Afloat(
            heading=(math.cos(math.radians(heading)), math.sin(math.radians(heading))),
            start=coordinates,
            gravity=floating.turbine.environment.gravity,
            waves=_repeating(self._loads, steps),
            rate=steps / self.sea.period,
            drag=self._drag(),
            memory=_memory(floating.hull.memory),
            moored=moored,
            fairleads=in_lanes([fairleads.T, at_start.T, np.ones_like(fairleads.T)]),
            work=np.zeros((4, 6)),
            output=np.empty((6 + len(moored.gauges), samples), dtype=np.float32),
        )

    @cached_property
    def _waves(self) -> Waves:
        return Waves.of(self.sea, self.wave_heading)

    @cached_property
    def _loads(self) -> np.ndarray:
        floating, water = self.floating, self.floating.turbine.environment
        return hull_loads(floating.floater, floating.hull.strips, self._waves, water)

    @cached_property
    def _matrix(self) -> tuple[Floats, Floats]:
        """The quadratic damping, and the current at the depth at which its drag acts."""
        matrix = np.zeros((6, 6)) + (self.floating.floater.quadratic_damping or 0.0)
        height = matrix[4, 0] / matrix[0, 0] if matrix[0, 0] else 0.0
        return matrix, self._flow(np.array(height))

    def _flow(self, heights: Floats) -> Floats:
        """The current (x or y, ...) at these heights above still water."""
        water = self.floating.turbine.environment
        seabed = -water.water_depth - water.water_level
        flows = (
            c.at(heights.clip(seabed, 0), seabed, 0.0, self.wave_heading) for c in self.currents
        )
        return sum(flows, np.zeros((2, *heights.shape)))

    def _drag(self) -> Drag:
        strips, water = self.floating.hull.strips, self.floating.turbine.environment
        is_dragged, steps = strips.drag.any(axis=1), _steps(self.sea.period / _FLOW_STEP)
        position, waves = strips.position[is_dragged], np.zeros((2, 0, LANES), np.float32)
        if len(position):
            velocity = _in_groups(water_motion(position, self._waves, water)[0])
            spectra = np.moveaxis(velocity, 2, -1).reshape(-1, velocity.shape[2])
            waves = _repeating(np.pad(spectra, ((0, 0), (1, 0))), steps).reshape(
                steps + 1, -1, LANES
            )
        coefficients, (matrix, (x, y)) = water.water_density * strips.drag[is_dragged], self._matrix
        return Drag(
            position=in_lanes(_in_groups(position)),
            axis=in_lanes(_in_groups(strips.axis[is_dragged])),
            coefficient=in_lanes(_in_groups(coefficients)),
            current=in_lanes(_in_groups(self._flow(position[:, 2]).T)),
            waves=waves,
            rate=steps / self.sea.period,
            matrix=matrix,
            matrix_current=(float(x), float(y)),
        )

    def _moored(self, offset: Floats) -> rows.Moored:
        lines, moorings = self.floating.lines, self.floating.floater.moorings
        nodes, tension, _ = lines.shapes(fairleads_at(lines, offset))
        chord, count, top = np.diff(nodes, axis=0), len(lines.anchors), lines.length.size
        spring, bed = lines.stiffness / lines.length, moorings.seabed_stiffness * lines.contact
        excess = np.sum(chord**2, axis=2) - lines.length**2
        given: dict[int, Floats | list[Floats]] = {
            rows.CHORD: np.moveaxis(chord, 2, 0),
            rows.LENGTH: [lines.length],
            rows.EXCESS: [excess],
            rows.SPRING: [spring],
            rows.DAMPER: [spring * lines.damping_time.clip(_LEAST_DAMPING)],
            rows.IS_ELEMENT: [np.ones_like(spring)],
            rows.WEIGHT: [lines.weight],
            rows.MASS: lines.mass,
            rows.DRAG: lines.drag,
            rows.FLOW: self._flow(nodes[..., 2]),
            # A node that lies on the seabed has already sunk in by its weight.
            rows.BED: [lines.seabed + lines.weight.clip(0) / bed - nodes[..., 2]],
            rows.BED_SPRING: [bed],
            rows.BED_DAMPER: [moorings.seabed_damping * lines.contact],
            rows.IS_FREE: [np.pad(np.ones_like(spring[1:]), ((1, 0), (0, 0)))],
            rows.TENSION: [tension],
            rows.WAS_TAUT: [excess],
        }
        table = aligned(rows.ROWS, LANES * (math.ceil((top + count) / LANES) + 3))
        table.fill(0.0)
        table[[rows.LENGTH, rows.SPRING, rows.MASS, rows.MASS + 1]] = 1.0
        for first, parts in given.items():
            for row, part in enumerate(parts, first):
                table[row, rows.FIRST : rows.FIRST + part.size] = part.ravel()
        places = [
            (len(spring),) * 2 if point.distance == 0 else lines.elements_at(point)
            for point in moorings.points
        ]
        gauges = rows.FIRST + count * np.array(places) + [[p.line] for p in moorings.points]
        return rows.Moored(table, count, rows.FIRST + top, gauges)


def check_afloat(turbine: Turbine, channels: Mapping[str, Floats]) -> None:
    """Raise `RunError` for a run that is finite, but beyond all that the model can stand for."""
    moorings = cast(Floater, turbine.floater).moorings
    if (tilt := np.hypot(channels["platform_roll"], channels["platform_pitch"]).max()) > _CAPSIZED:
        raise RunError(f"{turbine.name} capsizes: it heels by {tilt:.0f} degrees.")
    for point in moorings.points:
        kind, most = moorings.types[moorings.type_at(point)], channels[point.name].max()
        if most > _PARTED[kind.kind] * kind.stiffness:
            cause = (
                f"{point.name} reaches {most / 1e6:.3g} MN, far beyond what that {kind.kind} holds."
            )
            raise RunError(f"{cause} The line would part, or its simulation became unstable.")


def _steps(wanted: float) -> int:
    """An even number that the Fourier transform takes quickly."""
    return 2 * fft.next_fast_len(max(math.ceil(wanted / 2 - 1e-6), 1), real=True)


def _repeating(harmonics: np.ndarray, steps: int) -> Floats:
    """(time, series) from the amplitudes (series, harmonic), with its first instant again."""
    table = np.empty((steps + 1, len(harmonics)), dtype=np.float32)
    table[:-1] = single_series(harmonics[:, 1:] / 2, steps)
    table[:-1] += harmonics[:, 0].real.astype(np.float32)
    table[-1] = table[0]
    return table


def _in_groups(strips: np.ndarray) -> np.ndarray:
    """(group, ..., lane) from (strip, ...)."""
    padded = np.pad(strips, [(0, -len(strips) % LANES)] + [(0, 0)] * (strips.ndim - 1))
    return np.moveaxis(padded.reshape(len(padded) // LANES, LANES, *strips.shape[1:]), 1, -1)


def _memory(kernels: Floats) -> Memory:
    pairs = np.argwhere(kernels.any(axis=2))
    grouped = _in_groups(kernels[tuple(pairs.T)].T).swapaxes(0, 1)
    past = np.zeros((round(MEMORY_STEP / SAMPLE_TIME), 6, 2 * LANES * grouped.shape[1]), np.float32)
    return Memory(np.ascontiguousarray(pairs), in_lanes(grouped), past)
