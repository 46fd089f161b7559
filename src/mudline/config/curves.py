"""An S-N curve, as a detail or a weld states it."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, NonNegativeFloat, model_validator

from mudline.c203 import USUAL_EDITION, CurveName, Exposure, constants_of
from mudline.config.fields import Millimetres, Numbers, later
from mudline.text.documents import Strict

_IN_SEA = "cathodic_protection"
#: The keys of a detail or a weld whose unusual values can be accepted.
Unusual = Literal[
    "stress_concentration",
    "slopes",
    "log_a",
    "thickness_exponent",
    "reference_thickness",
    "initial_damage",
    "protection_years",
]


class CurveSettings(Strict):
    dnv: CurveName | None = None
    """A DNV-RP-C203 curve, by default `D`. `curve: T` is short for `{dnv: T}`."""
    edition: int | None = later()
    """The year of DNV-RP-C203's edition: 2016 (the default), 2019, 2020, 2021 or 2024."""
    environment: Exposure | None = None
    """Of a DNV curve. Unset: that of a weld's zone. For a detail, `air` on land and else
    `cathodic_protection`."""
    slopes: Numbers | None = None
    """The slopes m of your own curve, N = max(10^log_a S^-m)."""
    log_a: Numbers | None = None
    """Its intercepts, for ranges in MPa at a section and in the SI unit of a channel."""
    thickness_exponent: NonNegativeFloat | None = None
    """Unset: that of the DNV curve, such as 0.20 for D, and 0 for your own."""
    reference_thickness: Annotated[float | None, Field(gt=0, lt=1), Millimetres] = None
    """In metres. Unset: 0.016 for the T curve, and 0.025 for the others."""
    thickness_floor: bool = True
    """Whether a wall thinner than the reference thickness is treated as that thick."""

    def spelled_out(self) -> Self:
        """The same curve, with no key left to a default."""
        unset = {key: value for key, value in self._defaults.items() if getattr(self, key) is None}
        return self.model_copy(update=unset)

    def shortest(self) -> Self:
        """The same curve, with no key that says what the default does."""
        usual = {key: None for key, value in self._defaults.items() if getattr(self, key) == value}
        return self.model_copy(update=usual)

    def by_default_in(self, environment: str) -> Self:
        if self.slopes or self.environment:
            return self
        return self.model_copy(update={"environment": environment})

    def corroding(self) -> Self:
        """The same DNV curve in free corrosion, with the thickness exponent that holds there."""
        return self.shortest().model_copy(update={"environment": "free_corrosion"})

    @property
    def label(self) -> str:
        """Such as `D, cathodic protection`."""
        full = self.spelled_out()
        if full.slopes:
            return f"m = {', '.join(f'{slope:g}' for slope in full.slopes)}"
        edition = f" ({full.edition})" * (full.edition != USUAL_EDITION)
        return f"{full.dnv}{edition}, {str(full.environment).replace('_', ' ')}"

    @property
    def _defaults(self) -> dict[str, Any]:
        """What the unset keys stand for. Stored cycles are named without these, so a change here
        needs a new CURVE_VERSION."""
        if self.slopes:
            return {"thickness_exponent": 0.0, "reference_thickness": 0.025}
        given = self.dnv or "D", self.environment or _IN_SEA, self.edition or USUAL_EDITION
        *_, exponent, reference = constants_of(*given)
        usual = {"dnv": "D", "edition": USUAL_EDITION, "environment": _IN_SEA}
        return usual | {"thickness_exponent": exponent, "reference_thickness": reference}

    @model_validator(mode="before")
    @classmethod
    def _short(cls, value: Any) -> Any:
        return {"dnv": value} if isinstance(value, str) else value

    @model_validator(mode="after")
    def _one_curve(self) -> Self:
        if self.slopes is None and self.log_a is None:
            self.spelled_out()  # It refuses a curve that the edition lacks.
            return self
        if self.dnv or self.environment or self.edition:
            raise ValueError("give either dnv and environment, or slopes and log_a, not both.")
        if not (self.slopes and self.log_a and len(self.slopes) == len(self.log_a)):
            raise ValueError(
                "give one log_a for each of the slopes, as in slopes: [3], log_a: [12]."
            )
        if not all(0 < slope <= 50 for slope in self.slopes):
            raise ValueError("slopes must be above 0 and at most 50. Give m, without a minus sign.")
        if not all(abs(a / m) < 30 for a, m in zip(self.log_a, self.slopes, strict=True)):
            if min(self.slopes) < 1:
                raise ValueError("slopes are too small for log_a. Give m, such as 3, and not 1/m.")
            logarithms = [round(math.log10(a), 3) if a > 1e4 else a for a in self.log_a]
            example = f", as in log_a: {logarithms}" * (logarithms != self.log_a)
            raise ValueError(
                f"log_a is too large. Give the base-10 logarithm of the intercept{example}."
            )
        return self
