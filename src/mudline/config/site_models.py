"""The parts of the `site` block that describe a distribution of conditions."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PositiveFloat, model_validator

from mudline.config.fields import later
from mudline.text.documents import Strict

WATER = ("water_level", "current_speed", "current_direction")
# The two wave systems into which a record may partition its sea, and the variables of each.
SYSTEMS = {
    "wind_sea": ("wind_sea_hs", "wind_sea_tp", "wind_sea_direction"),
    "swell": ("swell_hs", "swell_tp", "swell_direction"),
}
PARTITIONS = (*SYSTEMS["wind_sea"], *SYSTEMS["swell"])
# With the mean periods, from which a system's peak period can be derived.
PARTITION_COLUMNS = (
    *PARTITIONS,
    *(f"{system}_{period}" for system in SYSTEMS for period in ("tz", "tm01", "te")),
)
_PARAMETERS = {
    "weibull": {"scale", "shape"},
    "gamma": {"scale", "shape"},
    "normal": {"mean", "std"},
    "lognormal": {"mean", "std"},
    "uniform": {"lower", "upper"},
    "von_mises": {"mean", "concentration"},
    "constant": {"mean"},
}
_OPTIONAL = {
    "weibull": {"location"},
    "gamma": {"location"},
    "normal": {"mean_per_wind", "std_per_wind"},
    "lognormal": {"mean_per_wind", "std_per_wind"},
    "uniform": {"lower_per_wind", "upper_per_wind"},
    "constant": {"mean_per_wind"},
}


def _ordered(span: tuple[float, float]) -> tuple[float, float]:
    if span[0] >= span[1]:
        raise ValueError("must be [low, high].")
    return span


Span = Annotated[tuple[float, float], AfterValidator(_ordered)]
Exponent = Annotated[float, Field(ge=1, le=200)]
IecClass = Annotated[
    Literal["IA+", "IA", "IB", "IC", "IIA+", "IIA", "IIB", "IIC", "IIIA+", "IIIA", "IIIB", "IIIC"],
    BeforeValidator(lambda name: str(name).upper().replace(" ", "")),
]


class Bounds(Strict):
    wind_speed: Span | None = None
    """`[low, high]` at the hub, in m/s."""
    wind_std: Span | None = None
    """In m/s."""
    hs: Span | None = None
    """In m."""
    tp: Span | None = None
    """In s."""
    steepness: Span | None = None
    """Of the sea state: 2 pi Hs / (g Tp^2). Real ones stay below about 0.07."""


class SpreadingSettings(Strict):
    function: Literal["cos_2s", "cos_n"]
    """At the angle a from the mean direction, the energy follows cos^2s(a/2), or cos^n(a)."""
    exponent: Exponent | None = None
    """The s or the n of the total sea, or of both its partitions. A higher one is narrower."""
    wind_sea: Exponent | None = None
    """That of the wind sea, in place of `exponent`. With neither it is long-crested."""
    swell: Exponent | None = None
    """Likewise for the swell."""

    @property
    def is_by_system(self) -> bool:
        return bool(self.wind_sea or self.swell)

    @model_validator(mode="before")
    @classmethod
    def _not_bare(cls, value: Any) -> Any:
        if isinstance(value, int | float):
            example = f"{{function: cos_2s, exponent: {value:g}}}"
            raise ValueError(f"say whether this is the s of cos_2s or the n of cos_n: {example}.")
        return value

    @model_validator(mode="after")
    def _has_exponent(self) -> Self:
        if not (self.exponent or self.is_by_system):
            raise ValueError("give exponent, or wind_sea and swell.")
        return self


class ModelSettings(Strict):
    kind: Literal["record", "bernstein", "vine", "conditional"] = "record"
    """The record's own rows, or a model that is fitted to them."""
    marginals: Literal["kernel", "parametric"] = "kernel"
    """Those of a copula model."""
    order: int | None = Field(None, ge=2, le=100_000)
    """Of the Bernstein polynomials. A higher one follows the record closer. Unset: rows^(2/3)."""
    samples: int = Field(16_384, ge=256, le=1_048_576)
    """The candidates that are drawn from any model or distribution."""

    @model_validator(mode="before")
    @classmethod
    def _short(cls, value: Any) -> Any:
        return {"kind": value} if isinstance(value, str) else value


class Marginal(Strict):
    distribution: Literal[
        "weibull", "gamma", "normal", "lognormal", "uniform", "von_mises", "constant"
    ]
    """The family. A number alone is short for a constant."""
    scale: PositiveFloat | None = None
    """Of `weibull` and `gamma`."""
    shape: PositiveFloat | None = None
    """Likewise."""
    location: float | None = None
    """Shifts those two."""
    mean: float | None = None
    """Of `normal`, `lognormal`, `von_mises` (degrees) and `constant`."""
    std: PositiveFloat | None = None
    """Of `normal` and `lognormal`."""
    mean_per_wind: float | None = None
    """Is multiplied by the wind speed at the hub, and added to `mean`."""
    std_per_wind: float | None = None
    """Likewise for `std`."""
    concentration: PositiveFloat | None = None
    """The kappa of `von_mises`."""
    lower: float | None = None
    """The lower end of `uniform`."""
    upper: float | None = None
    """Its upper end."""
    lower_per_wind: float | None = None
    """Is multiplied by the wind speed at the hub, and added to `lower`."""
    upper_per_wind: float | None = None
    """Likewise for `upper`."""

    @property
    def follows_wind(self) -> bool:
        return any(value for name, value in self if name.endswith("_per_wind"))

    @model_validator(mode="before")
    @classmethod
    def _short(cls, value: Any) -> Any:
        is_number = isinstance(value, str | int | float)
        return {"distribution": "constant", "mean": value} if is_number else value

    @model_validator(mode="after")
    def _complete(self) -> Self:
        given = {name for name, value in self if value is not None} - {"distribution"}
        wanted = _PARAMETERS[self.distribution]
        if given - _OPTIONAL.get(self.distribution, set()) != wanted:
            names = " and ".join(sorted(wanted))
            raise ValueError(f"a {self.distribution} distribution takes {names}.")
        if self.distribution == "uniform" and (self.lower or 0) >= (self.upper or 0):
            raise ValueError("upper must be above lower.")
        return self


class Distributions(Strict):
    wind_speed: Marginal | None = None
    """In m/s, at `site.wind_height` or else at the hub."""
    wind_std: Marginal | None = None
    """In m/s. Each variable has the keys above."""
    wind_direction: Marginal | None = None
    """Degrees clockwise from north, where the wind comes from."""
    hs: Marginal | None = None
    """In m."""
    tp: Marginal | None = None
    """In s."""
    wave_direction: Marginal | None = None
    """Where the waves come from."""
    shear_exponent: Marginal | None = None
    """Across the rotor."""
    air_density: Marginal | None = None
    """In kg/m^3."""
    inflow_angle: Marginal | None = None
    """In degrees."""
    water_level: Marginal | None = later()
    """In metres above mean sea level."""
    current_speed: Marginal | None = later()
    """At the surface, in m/s."""
    current_direction: Marginal | None = later()
    """Where the current goes. Unset: where the waves go."""

    @model_validator(mode="after")
    def _speed_comes_first(self) -> Self:
        if self.wind_speed and self.wind_speed.follows_wind:
            raise ValueError("wind_speed cannot depend on itself.")
        return self
