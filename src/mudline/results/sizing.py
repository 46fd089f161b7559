"""The designs that a sizing has tried, and those that it ends with."""

from pathlib import Path
from typing import NamedTuple, Self

from pydantic import Field, ValidationError

from mudline.config.sizing import Criterion
from mudline.results.records import Record
from mudline.store.files import FORMAT, damaged, read_json, write_json

#: What each constraint is called where it binds a can, or is in conflict with another.
CONSTRAINTS = {
    "fatigue": "the fatigue limit",
    "lowest_frequency": "the lowest frequency",
    "highest_frequency": "the highest frequency",
    "floor": "the floor on the wall",
    "slenderness": "D/t",
    "step": "the step between cans",
    "fixed": "the fixed cans",
    "plates": "the plates on offer",
}
TITLES = {"code": "Code", "reliability": "Reliability target"}


class Shape(NamedTuple):
    """The pile's largest outer `diameter`, and its `embedded_length`, which may be 0 (m)."""

    diameter: float
    embedded_length: float


class Design(NamedTuple):
    """The `walls` (m) are those of the shape's cans, from the lowest up."""

    shape: Shape
    walls: tuple[float, ...]


class Margined(Record):
    """An estimate, and the unfavourable `bound` of its 95% interval."""

    value: float
    bound: float


class FirstFrequencies(Record):
    """In Hz: the mean of both first modes in the `nominal` soil, and the `lowest` and the `highest`
    of either mode over the soil's range."""

    nominal: float
    lowest: float
    highest: float


class WeldStanding(Record):
    """A weld with its `utilisation` and its annual reliability `index` at the end of life.

    `stress` is the logarithm of the stress (MPa) that one N m gives on its S-N curve, and `allowed`
    the largest that each criterion allows under the same loads.
    """

    name: str
    height: float
    side: str
    scf: float
    utilisation: Margined
    index: Margined | None
    stress: float
    allowed: dict[Criterion, Margined]


class SystemReliability(Record):
    """The probability `pf` that any weld fails within the life, and the annual reliability `index`
    of that event in the last year, which is None if nearly all structures have failed by then."""

    pf: float
    index: float | None


class CanSize(Record):
    """Heights, outer diameters and the wall, in metres."""

    top: float
    bottom: float
    diameter_top: float
    diameter_bottom: float
    wall: float


class Trial(Record):
    """A `design` with the `mass` (kg) of its `cans`, as so many `runs` from this `seed` show it."""

    design: Design
    cans: list[CanSize]
    mass: float
    frequencies: FirstFrequencies
    runs: int
    seed: int
    welds: list[WeldStanding]
    system: SystemReliability | None = None
    warnings: list[str] = Field([])

    @property
    def most_utilised(self) -> WeldStanding:
        return max(self.welds, key=lambda weld: weld.utilisation.value)

    @property
    def lowest_index(self) -> Margined | None:
        indices = (weld.index for weld in self.welds if weld.index)
        return min(indices, key=lambda index: index.value, default=None)

    def failing(self, criterion: Criterion) -> list[WeldStanding]:
        """The welds whose estimate is beyond that criterion's limit."""
        return [weld for weld in self.welds if weld.stress > weld.allowed[criterion].value]

    @property
    def in_words(self) -> str:
        index = f", lowest β {found.value:.2f}" if (found := self.lowest_index) else ""
        return (
            f"{self.mass / 1e3:,.1f} t, {self.frequencies.nominal:.4f} Hz, highest utilisation "
            f"{self.most_utilised.utilisation.value:.3g}{index}"
        )


class Binding(Record):
    """The `constraints` that a can's next thinner plate would break. `weld` is the one that would
    fail the most, and `is_remote` says that it is on another can, whose loads would rise."""

    constraints: list[str]
    weld: str | None = None
    is_remote: bool = False

    @property
    def in_words(self) -> str:
        names = CONSTRAINTS | {"fixed": "fixed", "plates": "the thinnest plate"}
        names["fatigue"] = f"{'stiffness, for' if self.is_remote else 'fatigue at'} {self.weld}"
        return ", ".join(names[name] for name in self.constraints)


class CurvePoint(Record):
    """The `mass` (kg) for another lifetime or target, or None if no design meets it."""

    at: float
    mass: float | None


class SizedDesign(Record):
    """The last design for a criterion, as its `check` on other seeds shows it.

    Unless it `is_met`, this is the nearest design, and `breaches` say what it breaks. The
    constraints in the `conflict` cannot hold together. `rounds` are the masses (kg) of the designs
    that were simulated before the checks, and `binding` has an entry for each of the check's cans.
    """

    criterion: Criterion
    is_met: bool
    check: Trial
    checks: int
    rounds: list[float]
    binding: list[Binding]
    breaches: list[str]
    conflict: list[str]
    mass_without_margin: float | None
    by_lifetime: list[CurvePoint]
    by_target: list[CurvePoint]
    warnings: list[str]

    @property
    def verdict(self) -> str:
        """Why it is not met, or nothing."""
        if self.is_met:
            return ""
        *first, last = [CONSTRAINTS[name] for name in self.conflict] or [""]
        cause = "The checks on other seeds do not bear it out, so the study needs more runs."
        if first:
            cause = f"No design meets these together: {', '.join(first)} and {last}."
        elif last:
            cause = f"No design meets {last}, whatever the other constraints are."
        return f"{cause} In the nearest design, {'; '.join(self.breaches)}."


class _Stored(Record):
    format: int = FORMAT

    @classmethod
    def read(cls, path: str | Path) -> Self:
        try:
            return cls.model_validate(read_json(Path(path)))
        except ValidationError:
            raise damaged(Path(path)) from None

    def write(self, path: str | Path) -> None:
        write_json(Path(path), self.as_json())


class Start(_Stored):
    """The study's own structure. A reference solver's `correction` has, for each weld and
    criterion, what it adds to the logarithm of the allowed stress."""

    trial: Trial
    correction: dict[str, dict[Criterion, Margined]]
    warnings: list[str]


class Progress(_Stored):
    """A criterion's `rounds` and `checks` so far, with the `news` of the last. Failed checks have
    `cut` the logarithm of each weld's allowed stress by so much."""

    criterion: Criterion
    rounds: list[Trial] = Field([])
    checks: list[Trial] = Field([])
    cut: dict[str, float] = Field({})
    news: str = ""
    outcome: SizedDesign | None = None


class Sizing(_Stored):
    """The content of `sizing.json`: the `start`, and the `designs` by criterion, of which the first
    is that of `cans.csv`. `window` is the frequencies' (Hz), and `basis` has the constraints in
    words. Read the `warnings`, and those of each design, before you rely on any figure."""

    name: str
    lifetime_years: float
    target_index: float
    window: tuple[float, float] | None
    basis: dict[str, str]
    start: Trial
    designs: dict[Criterion, SizedDesign]
    warnings: list[str]

    @property
    def leading(self) -> SizedDesign:
        return next(iter(self.designs.values()))

    @property
    def comparison(self) -> str:
        """What the reliability target saves or costs, if both designs meet their criteria."""
        met = {name: each.check.mass for name, each in self.designs.items() if each.is_met}
        if len(met) < 2:
            return ""
        more = met["reliability"] - met["code"]
        return (
            f"Against the code, the reliability target {'costs' if more > 0 else 'saves'} "
            f"{abs(more) / 1e3:,.1f} t of steel, which is {abs(more) / met['code']:.1%}."
        )
