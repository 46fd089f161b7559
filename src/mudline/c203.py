"""The S-N curves of DNV-RP-C203, for ranges in MPa. The config needs them without the compiler.

The figures are those on which public implementations agree. The standard itself was not read.
"""

from typing import Literal, NamedTuple, get_args

from mudline.errors import InputError, suggest

CurveName = Literal[
    "B1", "B2", "C", "C1", "C2", "D", "E", "F", "F1", "F3", "G", "W1", "W2", "W3", "T"
]
Exposure = Literal["air", "cathodic_protection", "free_corrosion"]
EDITIONS = 2016, 2019, 2020, 2021, 2024
USUAL_EDITION = 2016


class _Row(NamedTuple):
    """Above the knee, the `slope` has one log a in `air` and one with `protection`. Below it, the
    slope is 5. Free corrosion has one slope, 3. The last two are the thickness exponents."""

    slope: float
    air: float
    protection: float
    below_knee: float
    free: float
    exponent: float
    free_exponent: float


_UP_TO_2021 = {
    "B1": _Row(4, 15.117, 14.917, 17.146, 12.436, 0.0, 0.0),
    "B2": _Row(4, 14.885, 14.685, 16.856, 12.262, 0.0, 0.0),
    "C": _Row(3, 12.592, 12.192, 16.320, 12.115, 0.05, 0.15),
    "C1": _Row(3, 12.449, 12.049, 16.081, 11.972, 0.10, 0.15),
    "C2": _Row(3, 12.301, 11.901, 15.835, 11.824, 0.15, 0.15),
    "D": _Row(3, 12.164, 11.764, 15.606, 11.687, 0.20, 0.20),
    "E": _Row(3, 12.010, 11.610, 15.350, 11.533, 0.20, 0.20),
    "F": _Row(3, 11.855, 11.455, 15.091, 11.378, 0.25, 0.25),
    "F1": _Row(3, 11.699, 11.299, 14.832, 11.222, 0.25, 0.25),
    "F3": _Row(3, 11.546, 11.146, 14.576, 11.068, 0.25, 0.25),
    "G": _Row(3, 11.398, 10.998, 14.330, 10.921, 0.25, 0.25),
    "W1": _Row(3, 11.261, 10.861, 14.101, 10.784, 0.25, 0.25),
    "W2": _Row(3, 11.107, 10.707, 13.845, 10.630, 0.25, 0.25),
    "W3": _Row(3, 10.970, 10.570, 13.617, 10.493, 0.25, 0.25),
    "T": _Row(3, 12.48, 12.18, 16.13, 12.03, 0.25, 0.25),
}
_FROM_2024 = {
    "C": _Row(3.5, 13.640, 13.431, 16.615, 12.115, 0.05, 0.15),
    "C1": _Row(3.5, 13.473, 13.264, 16.377, 11.972, 0.10, 0.15),
    "C2": _Row(3.5, 13.301, 13.091, 16.130, 11.824, 0.15, 0.15),
}
_UNCONFIRMED_IN_2024 = "B1", "B2"


class Constants(NamedTuple):
    """In the order of the arguments of `mudline.fatigue.Curve`."""

    slopes: tuple[float, ...]
    log_a: tuple[float, ...]
    thickness_exponent: float
    reference_thickness: float


def constants_of(name: str, environment: str, edition: int = USUAL_EDITION) -> Constants:
    if name not in _UP_TO_2021:
        raise InputError(f"There is no DNV curve '{name}'. {suggest(name, _UP_TO_2021)}")
    if environment not in (known := get_args(Exposure)):
        raise InputError(f"'{environment}' is no environment. {suggest(environment, known)}")
    if edition not in EDITIONS:
        listed = ", ".join(map(str, EDITIONS))
        raise InputError(f"The edition {edition} is not known. Choose from: {listed}.")
    row, reference = _UP_TO_2021[name], 0.016 if name == "T" else 0.025
    if environment == "free_corrosion":
        return Constants((3,), (row.free,), row.free_exponent, reference)
    if edition >= 2024 and name in _UNCONFIRMED_IN_2024:
        raise InputError(
            f"The constants of curve {name} in the edition of 2024 could not be confirmed. Give "
            "them from your copy of the standard, as slopes and log_a."
        )
    row = _FROM_2024.get(name, row) if edition >= 2024 else row
    above_knee = row.air if environment == "air" else row.protection
    return Constants((row.slope, 5), (above_knee, row.below_knee), row.exponent, reference)
