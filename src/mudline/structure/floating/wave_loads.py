"""What a sea does to a hull that is held at its design position, as amplitudes of harmonics.

A series is the real part of the sum of its amplitudes times exp(i omega t). The harmonics are
those of the sea's period, from the mean upwards.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import fft

from mudline.arrays import Floats, linear_shares
from mudline.structure.floating.hull import across_and_along, motion_at, turning
from mudline.structure.floating.strips import Strips
from mudline.turbine.description import Environment
from mudline.turbine.floater import Floater
from mudline.turbine.hydrodynamics import Excitation, SecondOrder
from mudline.waves import Sea
from mudline.waves.kinematics import wave_number


@dataclass(frozen=True)
class Waves:
    """A sea in the hull's axes. Its arrays start at the first harmonic."""

    omega: Floats
    amplitude: np.ndarray
    heading: float
    """That of the whole sea, in degrees."""
    offsets: Floats
    """Each wave's heading from that."""

    @classmethod
    def of(cls, sea: Sea, heading: float) -> Self:
        omega, size, offsets, phase = sea.components().T
        return cls(omega, size * np.exp(1j * np.radians(phase)), heading, offsets)


def hull_loads(floater: Floater, strips: Strips, waves: Waves, water: Environment) -> np.ndarray:
    """(load, harmonic): all but the drag."""
    count, flow = len(waves.omega), floater.potential_flow
    loads = np.zeros((6, 2 * count + 1), dtype=complex)
    if not waves.amplitude.any():
        return loads
    if strips.pushed.any() or strips.pressure_area.any():
        loads[:, 1 : count + 1] += _on_strips(strips, waves, water)
    if flow and flow.excitation:
        loads[:, 1 : count + 1] += _first_order(flow.excitation, waves)
    for data in flow.second_order if flow else ():
        loads += _second_order(data, waves)
    return loads


def water_motion(points: Floats, waves: Waves, water: Environment) -> tuple[np.ndarray, np.ndarray]:
    """The velocity (point, axis, wave) and the pressure per density (point, wave), after Airy."""
    depth, angle = water.water_depth + water.water_level, np.radians(waves.heading + waves.offsets)
    k, way = (
        wave_number(waves.omega, depth, water.gravity),
        np.array([np.cos(angle), np.sin(angle)]),
    )
    z = points[:, 2:].clip(-depth, 0)
    rising, falling = np.exp(k * z), np.exp(-k * (z + 2 * depth))
    surface = waves.amplitude * np.exp(-1j * k * (points[:, :2] @ way))
    speed = waves.omega * surface / -np.expm1(-2 * k * depth)
    along, up = speed * (rising + falling), 1j * speed * (rising - falling)
    return np.stack([along * way[0], along * way[1], up], axis=1), along * waves.omega / k


def _on_strips(strips: Strips, waves: Waves, water: Environment) -> np.ndarray:
    velocity, pressure = water_motion(strips.position, waves, water)
    force = across_and_along(strips, strips.pushed) @ (1j * waves.omega * velocity)
    force -= (strips.pressure_area[:, None] * strips.axis)[:, :, None] * pressure[:, None]
    return water.water_density * np.einsum("sai,saw->iw", motion_at(strips.position), force)


def _first_order(data: Excitation, waves: Waves) -> np.ndarray:
    """Linear between headings and between frequencies. Beyond those, the nearest holds."""
    headings, loads = data.around()
    angle = (waves.heading + waves.offsets - headings[0]) % 360 + headings[0]
    (row, down), (column, along) = _cells(angle, headings), _cells(waves.omega, data.frequency)
    found = sum(
        loads[row + i, :, column + j].T * (down if i else 1 - down) * (along if j else 1 - along)
        for i, j in np.ndindex(2, 2)
    )
    return found * waves.amplitude


def _cells(values: Floats, edges: Floats | list[float]) -> tuple[np.ndarray, Floats]:
    place = np.interp(values, edges, np.arange(len(edges)))
    index = np.minimum(place.astype(int), len(edges) - 2)
    return index, place - index


def _second_order(data: SecondOrder, waves: Waves) -> np.ndarray:
    """The data of the nearest heading, turned with the waves. Two waves of different headings push
    along the mean of their directions, which gives a spread sea its true mean drift."""
    headings, values = data.by_label()
    gaps = (waves.heading - headings + 180) % 360 - 180
    nearest, count = int(np.abs(gaps).argmin()), len(waves.omega)
    loads = np.zeros((6, 2 * count + 1), dtype=complex)
    angle = np.radians(waves.offsets)
    for load in np.flatnonzero(values[nearest].any(axis=1)):
        own = values[nearest, load]
        if load in (2, 5) or not angle.any():
            loads[load] += _quadratic(data, own, waves, 1.0)
            continue
        other, sign = (load + 1, 1) if load in (0, 3) else (load - 1, -1)
        loads[load] += _quadratic(data, own, waves, np.cos(angle))
        loads[other] += sign * _quadratic(data, own, waves, np.sin(angle))
    if data.kind in ("difference", "sum"):
        omega = waves.omega[0] * np.arange(1, 2 * count + 1)
        loads[:, 1:] *= (omega >= data.band[0]) & (omega <= data.band[1])
    return turning(gaps[nearest]) @ loads


def _quadratic(data: SecondOrder, values: Floats, waves: Waves, part: Floats | float) -> np.ndarray:
    """The harmonics of one load, in which each wave has that `part`.

    A function that is bilinear between its frequencies is a quadratic form of the sea's bands, one
    around each frequency. So it costs one transform for each band, and not a sum over all pairs.
    """
    count, shares = len(waves.omega), linear_shares(waves.omega, data.frequency).T
    if data.kind == "mean":
        return np.pad(
            [np.sum(values @ shares * part * np.abs(waves.amplitude) ** 2)], (0, 2 * count)
        )
    if data.kind == "newman":  # With the geometric mean of the drifts of one sign (Standing 1987).
        drift = values @ shares
        shares, form = np.sqrt(np.maximum([drift, -drift], 0)), np.diag([1.0, -1.0])
    else:
        form = np.zeros((len(shares), len(shares)), dtype=complex)
        form[np.tril_indices(len(shares))] = values.view(complex)
        form += np.tril(form, -1).T if data.kind == "sum" else np.tril(form, -1).T.conj()
    # Only the sums of frequencies need twice the samples, to keep them from their negatives.
    samples = fft.next_fast_len((4 if data.kind == "sum" else 2) * count + 2)
    spectra = np.pad(shares * waves.amplitude, ((0, 0), (1, 0))).astype(np.complex64)
    bands = parted = fft.ifft(spectra, samples, norm="forward")
    if np.ndim(part):
        parted = fft.ifft(spectra * np.pad(part, (1, 0)).astype("f4"), samples, norm="forward")
    others = form.astype(np.complex64) @ (bands if data.kind == "sum" else bands.conj())
    harmonics = fft.rfft((parted * others).real.sum(axis=0, dtype=float), norm="forward")
    harmonics[1:] *= 2
    kept = harmonics[: (2 if data.kind == "sum" else 1) * count + 1]
    return np.pad(kept, (0, 2 * count + 1 - len(kept)))
