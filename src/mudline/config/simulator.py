"""The `simulator` block."""

from pathlib import PurePath
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PositiveFloat, field_validator, model_validator

from mudline.config.fields import Name, Percent, Texts, later
from mudline.text.documents import Strict

WAVE_FILE = "waves.csv"
_KINDS_OF_KEYS = {
    "command": "command",
    "output": "command",
    "table": "imported",
    "openfast": "openfast",
    "controller": "openfast",
    "keep": "openfast",
}


class SimulatorSettings(Strict):
    kind: Literal["builtin", "openfast", "command", "imported"] = "builtin"
    """The built-in simulator, OpenFAST, any solver, or the outputs of runs made elsewhere."""
    duration: float = Field(1000.0, ge=1, le=36_000)
    """Simulated seconds in a run, before cropping. On the built-in simulator, a floater's default
    is the crop and twelve periods of its slowest motion, and at least 1,800 s more than the
    crop."""
    seconds_per_run: PositiveFloat | None = None
    """What a run takes on one core. It sizes the jobs, so give it for any slow solver."""
    time_limit: PositiveFloat | None = None
    """Seconds after which a run is ended and fails. Unset: none, or for OpenFAST 20 times its
    cost."""
    channels: dict[str, str] = Field({})
    """Names for the solver's channels, as in `{pile_my: -Mx_base}`. A minus turns the sign.

    `Mx [kN-m]` gives a unit that the file lacks, and `Mx [rounded]` accepts coarse values.
    """
    sections: dict[Name, float] = later({})
    """For `welds`, the heights of the sections whose `_mx` and `_my` a command or an imported run
    gives, as in `{mudline: -30, tower_base: 15}`. Unset: those of `fatigue.details`, and
    the turbine's that `channels` names."""
    files: Texts = Field([])
    """Other files that determine the results, or patterns. A change in one repeats every run."""
    version: str | None = None
    """Any text. Change it to repeat every run after a change that no listed file shows."""
    idling: bool = True
    """`false` leaves out the time outside the operating range, for a solver that cannot idle."""
    diffraction: bool = False
    """Whether the built-in simulator corrects the waves' force after MacCamy and Fuchs."""

    command: list[str] | None = Field(None, min_length=1)
    """The program and its arguments. It starts in a fresh folder that holds `case.json`."""
    output: str | None = None
    """The file that it writes there. For `imported`, the files' path with `{{run}}` in its name."""
    table: str | None = later()
    """For `imported`, in place of `output`: the table of a load set's files and their weights."""
    covers: Annotated[float, Field(ge=0, le=1), Percent] = later(1.0)
    """The share of the life that this table's probabilities or hours are meant to add up to."""
    templates: str | None = None
    """A folder that is copied into each run's, with placeholders such as `{{hs}}` filled in."""

    openfast: str = "openfast"
    """The OpenFAST program, on PATH or by its path."""
    controller: str | None = None
    """The controller's library, in place of the deck's `DLL_FileName`."""
    facing: float | None = Field(None, ge=0, le=360)
    """Where a wind along the deck's or the hull's x axis comes from. Unset: 270 for a floater on
    the built-in simulator. Any other structure then turns with the wind."""
    start: list[tuple[PositiveFloat, PositiveFloat, float]] = Field([])
    """Rows of wind speed, initial rotor rpm and initial pitch. Unset: estimated from the deck."""
    keep: Texts = Field([])
    """Keys of the deck that a run would replace or refuse, to be left as they are, such as
    `WavePkShp`."""

    wind: Literal["turbsim", "builtin", "command", "none"] | None = None
    """What makes the wind. Unset: `wind_command` if given, else `turbsim` for OpenFAST, else
    `none`."""
    turbsim: str = "turbsim"
    """The TurbSim program."""
    scale_turbulence: bool = False
    """Whether TurbSim scales each field to exactly the standard deviation asked for at the hub."""
    wind_command: list[str] | None = Field(None, min_length=1)
    """A program that writes `wind_file`, once for each condition and seed."""
    wind_file: str = "wind.bts"
    """The wind's name in a run's folder. For a wind command it may be a pattern, as in
    `box_*.bin`."""

    @property
    def source(self) -> str:
        """The kind, or `load set` for imported runs that have a table."""
        return "load set" if self.is_load_set else self.kind

    @property
    def is_load_set(self) -> bool:
        return self.kind == "imported" and bool(self.table)

    @property
    def wind_source(self) -> str:
        if self.wind or self.wind_command:
            return self.wind or "command"
        return "turbsim" if self.kind == "openfast" else "none"

    @field_validator("command", "wind_command", mode="before")
    @classmethod
    def _no_shell(cls, value: Any) -> Any:
        if isinstance(value, str):
            raise ValueError("must be a list of arguments, as in [python, solver.py].")
        return value

    @model_validator(mode="after")
    def _fits_kind(self) -> Self:
        # Keys of other kinds may stay, so that changing the kind is one edit. A kind that was
        # simply forgotten must not let the built-in simulator stand in for the solver.
        for key, kind in _KINDS_OF_KEYS.items():
            if key in self.model_fields_set and "kind" not in self.model_fields_set:
                raise ValueError(
                    f"{key} has no effect on the built-in simulator. Add kind: {kind}."
                )
        return self

    @model_validator(mode="after")
    def _has_files(self) -> Self:
        if self.kind == "command" and not (self.command and self.output):
            raise ValueError(
                "needs command and output, as in command: [./solver], output: loads.csv."
            )
        if self.source == "imported" and "{{run}}" not in PurePath(self.output or "").name:
            raise ValueError(
                'needs the files\' path, as in output: "runs/{{run}}.outb", or the table of a load '
                "set, as in table: runs.csv."
            )
        return self

    @model_validator(mode="after")
    def _stays_in_folder(self) -> Self:
        for name in (self.output if self.kind == "command" else None, self.wind_file):
            if name and (PurePath(name).is_absolute() or ".." in PurePath(name).parts):
                raise ValueError(
                    f"'{name}' must lie inside the run's own folder. Give a relative name."
                )
        return self

    @model_validator(mode="after")
    def _has_wind(self) -> Self:
        if (self.wind_source == "command") != bool(self.wind_command):
            raise ValueError("wind: command and wind_command go together. Give both, or neither.")
        has_field = self.wind_source != "none" and self.wind_file.endswith(".bts")
        if self.kind == "openfast" and not has_field:
            raise ValueError("OpenFAST needs a wind field in a .bts file.")
        return self


def split_option(word: str) -> tuple[str, str, str]:
    """The option, the sign and the value of a command's word, as of `--deck=main.htc`."""
    return word.rpartition("=") if word.startswith("-") else ("", "", word)
