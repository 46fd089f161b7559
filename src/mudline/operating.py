"""The one test of whether a turbine can produce power in a wind."""

from typing import Any, NamedTuple


class OperatingRange(NamedTuple):
    """The mean hub wind speeds (m/s) between which a turbine produces power, with both ends."""

    cut_in: float
    cut_out: float

    def covers(self, wind_speed: Any) -> Any:
        """Whether a wind speed lies in the range, or which of an array of them do."""
        return (wind_speed >= self.cut_in) & (wind_speed <= self.cut_out)

    def kinds(self, wind_speed: Any) -> Any:
        """-1 for a calm, 1 for a storm, and 0 for a wind within the range."""
        return 1 * (wind_speed > self.cut_out) - 1 * (wind_speed < self.cut_in)
