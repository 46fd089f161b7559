"""What the summary says of the support structure and of its welds."""

from typing import Literal

from mudline.results.damage import DamageEstimate
from mudline.results.history import DetailHistory
from mudline.results.records import Record


class NaturalMode(Record):
    """One mode of the feathered turbine at rest, with its `frequency` (Hz) and its share of
    critical `damping` without the air's."""

    name: str
    frequency: float
    damping: float


class Frequencies(Record):
    """Those of the support structure's bending modes (Hz), lowest first."""

    fore_aft: list[float]
    side_to_side: list[float]


class StructureSummary(Record):
    """`damping` is the lesser of the two first modes', and `mass` (kg) the sum of the `masses` of
    pile, tower, point masses and any hull. `rotor_frequencies` are the ends of the 1P range (Hz),
    and the `basis` says in words what the model holds."""

    frequencies: Frequencies
    damping: float
    mass: float
    masses: dict[str, float]
    modes: list[NaturalMode]
    rotor_frequencies: tuple[float, float]
    basis: dict[str, str]

    @property
    def first_modes(self) -> list[NaturalMode]:
        return [mode for mode in self.modes if mode.name in ("fore-aft 1", "side-to-side 1")]

    @property
    def mass_in_words(self) -> str:
        parts = (f"{name} {mass / 1e3:,.0f} t" for name, mass in self.masses.items() if mass)
        return f"{self.mass / 1e3:,.0f} t: {', '.join(parts).replace('_', ' ')}."


class WeldSummary(Record):
    """One surface of a weld, at a `height` on a tube with that `diameter` and thinner `wall` (m).

    `damage` is the Miner sum of the lifetime's stationary runs on the `curve` as it is protected.
    `total_damage` adds events, long cycles, any initial damage and the years of free corrosion.
    `total` has it with its interval and its azimuth, and `load_cases` has its parts. The
    `utilisation` is that times the design fatigue factor. It reaches 1 after `life_years`, and the
    total damage itself does after `unfactored_life_years`. Either is None if it never does. A
    turbine in service adds the weld's `history`.
    """

    name: str
    height: float
    side: Literal["inside", "outside"]
    kind: Literal["girth", "attachment"]
    zone: str
    diameter: float
    wall: float
    effective_thickness: float
    corrosion_allowance: float
    curve: str
    protection_years: float | None
    scf: float
    damage: DamageEstimate
    total_damage: float
    total: DamageEstimate
    load_cases: dict[str, float]
    design_fatigue_factor: float
    utilisation: float
    life_years: float | None
    unfactored_life_years: float | None
    history: DetailHistory | None = None

    @property
    def life_in_words(self) -> str:
        return _in_words(self.life_years)


class LineSummary(Record):
    """A point of a mooring `line`, that `distance` (m) along it from the fairlead. A detail of the
    config's own has neither, and no `type`.

    The damages are as a weld's, on the T-N `curve`. The `utilisation` is the total times the
    `safety_factor`, and reaches 1 after `life_years`.
    """

    name: str
    line: int | None
    distance: float | None
    type: str | None
    curve: str
    corrosion_allowance: float
    damage: DamageEstimate
    total_damage: float
    total: DamageEstimate
    load_cases: dict[str, float]
    safety_factor: float
    utilisation: float
    life_years: float | None

    @property
    def life_in_words(self) -> str:
        return _in_words(self.life_years)


Checked = WeldSummary | LineSummary


def _in_words(years: float | None) -> str:
    """Beyond a thousand, the figure means nothing."""
    return "over 1,000" if years is None or years > 1000 else f"{years:.{int(years < 100)}f}"
