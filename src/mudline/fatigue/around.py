"""From a section's loads to the damage all around it in one pass, which stores no history."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from mudline.arrays import Floats
from mudline.compiled import compiled
from mudline.errors import InputError
from mudline.fatigue.counting import count_reversals
from mudline.fatigue.curves import Curve, miner
from mudline.fatigue.reversals import keep_reversals
from mudline.fatigue.section import Section, fill_measure, stress_form, to_stress
from mudline.fatigue.spectrum import FINE, NODES, share_out


def count_around(
    section: Section,
    loads: Mapping[str, ArrayLike],
    angles: Floats,
    kinds: Sequence[str],
    curve: Curve,
) -> tuple[Floats, Floats, Floats]:
    """Miner's sum and the largest range (kind, angle), and the spectrum (kind, angle, node)."""
    table = section.unit_stresses(loads)
    if not np.isfinite(table).all():
        raise InputError("A section's loads must be finite numbers, or they have no cycles.")
    forms = np.array([stress_form(kind) for kind in kinds])
    return _count_around(table, np.radians(angles, dtype=float), forms, curve.branches)


@compiled(Path(__file__).parent.glob("*.py"))
def _count_around(
    table: Floats, angles: Floats, forms: np.ndarray, branches: Floats
) -> tuple[Floats, Floats, Floats]:
    shape = len(forms), len(angles)
    damage, peaks, spectra = np.empty(shape), np.empty(shape), np.zeros((*shape, NODES))
    samples = table.shape[1]
    measure, points, room = np.empty(samples), np.empty(samples), np.empty((3, samples))
    for kind, angle in np.ndindex(shape):
        fill_measure(measure, table, angles[angle], forms[kind, 0], forms[kind, 1])
        reversals = to_stress(points[: keep_reversals(measure, points)], forms[kind, 0])
        ranges, counts = count_reversals(reversals, room)
        damage[kind, angle] = miner(ranges, counts, branches)
        peaks[kind, angle] = share_out(ranges, counts, spectra[kind, angle], FINE)
    return damage, peaks, spectra
