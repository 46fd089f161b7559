"""The `simulator` block."""

from pathlib import PurePath
from typing import Any, Literal, Self

from pydantic import Field, PositiveFloat, field_validator, model_validator

from mudline.config.fields import Texts
from mudline.text.documents import Strict

_COMMAND_KEYS = ("command", "output", "files", "version", "time_limit")


class SimulatorSettings(Strict):
    kind: Literal["builtin", "command"] = "builtin"
    """The built-in simulator, or a solver of your own."""
    duration: float = Field(1000.0, ge=1, le=36_000)
    """Simulated seconds in a run, before cropping."""
    seconds_per_run: PositiveFloat | None = None
    """What a run takes on one core. It sizes the jobs, so give it for any slow solver."""
    command: list[str] | None = Field(None, min_length=1)
    """The program and its arguments. It starts in a fresh folder that holds `case.json`."""
    output: str | None = None
    """The CSV file that it writes there."""
    files: Texts = Field([])
    """Other files that determine its results, or patterns. A change in one repeats every run."""
    version: str | None = None
    """Any text. Change it to repeat every run after a change that no listed file shows."""
    time_limit: PositiveFloat | None = None
    """Seconds after which a run is ended and counts as failed. Unset: no limit."""

    @field_validator("command", mode="before")
    @classmethod
    def _no_shell(cls, value: Any) -> Any:
        if isinstance(value, str):
            raise ValueError("must be a list of arguments, as in [python, solver.py].")
        return value

    @model_validator(mode="after")
    def _fits_kind(self) -> Self:
        if self.kind == "builtin":
            if stray := [key for key in _COMMAND_KEYS if getattr(self, key)]:
                raise ValueError(
                    f"{stray[0]} has no effect on the built-in simulator. Add kind: command."
                )
        elif not (self.command and self.output):
            raise ValueError(
                "needs command and output, as in command: [./solver], output: loads.csv."
            )
        elif PurePath(self.output).is_absolute() or ".." in PurePath(self.output).parts:
            raise ValueError("output must lie inside the run's own folder. Give a relative name.")
        return self
