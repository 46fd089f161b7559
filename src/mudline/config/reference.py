"""The `reference` block."""

from typing import Self

from pydantic import Field, model_validator

from mudline.config.simulator import WAVE_FILE, SimulatorSettings
from mudline.text.documents import Strict

FEWEST_RUNS = 6


class ReferenceSettings(Strict):
    runs: int | None = Field(None, ge=FEWEST_RUNS, le=2000)
    """The solver's budget. A larger one reuses the runs of a smaller. With a `design.accuracy` the
    solver may stop before, and unset is 500. Without one, this key is required."""
    simulator: SimulatorSettings
    """With the keys of `simulator`, and the kind `openfast` or `command`."""
    deck: str | None = None
    """OpenFAST's `.fst` file, where `turbine` is not that deck itself."""

    @model_validator(mode="after")
    def _is_a_solver(self) -> Self:
        solver = self.simulator
        if solver.kind not in ("openfast", "command"):
            raise ValueError("simulator.kind must be openfast or command.")
        if self.deck and solver.kind != "openfast":
            raise ValueError("deck is only for OpenFAST. List a command's inputs in its files.")
        return self

    @model_validator(mode="after")
    def _meets_the_twins_weather(self) -> Self:
        solver = self.simulator
        if solver.wind_command or solver.wind not in (None, "builtin", "none"):
            raise ValueError("the solver takes the twin's wind. Remove wind and wind_command.")
        if solver.output in (WAVE_FILE, solver.wind_file):
            raise ValueError(f"{solver.output} is one of the solver's inputs. Name another output.")
        return self
