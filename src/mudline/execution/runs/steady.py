"""Keeps what a solver makes only if its files were the study's from start to end."""

import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from mudline.errors import InputError, MudlineError
from mudline.loadcases.case import Case
from mudline.simulators.interface import Simulator, WindFiles
from mudline.simulators.kinds import make_simulator
from mudline.simulators.programs import FileStates, noting_files
from mudline.store.revisions import identity_in
from mudline.study.basis.inputs import differing
from mudline.study.runsets.run_set import RunSet

if TYPE_CHECKING:
    from mudline.wind import WindField

Result = TypeVar("Result")
_TRIES = 3


class SteadySimulator:
    """A run set's simulator, for the threads of one job."""

    def __init__(self, run_set: RunSet, store: Path) -> None:
        self._setup, self._simulator = run_set.setup, run_set.simulator
        self._identity, self._lock = identity_in(store.name), threading.Lock()
        self._states: FileStates | None = None

    def do(self, work: Callable[[Simulator], Result]) -> Result:
        """The result or the error of `work`, which is done again if a file changed meanwhile.

        A file that was edited and restored has its checksum back, but not its time of change.
        """
        if not self._simulator.capabilities.is_external:
            return work(self._simulator)
        for _ in range(_TRIES):
            simulator, before = self._checked()
            try:
                result = work(simulator)
            except (MudlineError, OSError):
                if not (changed := differing(before, self._look(simulator))):
                    raise
            else:
                if not (changed := differing(before, self._look(simulator))):
                    return result
            print(f"{changed[0]} changed during a run, which is therefore not kept.")
        raise MudlineError(
            f"{changed[0]} changed during each of {_TRIES} tries of a run, so none was kept. Leave "
            "the solver's files alone while the study runs. If the solver itself writes to this "
            "one, give each run a copy through simulator.templates."
        )

    def make_wind(self, case: Case) -> "WindField | WindFiles | None":
        return self.do(lambda simulator: simulator.make_wind(case))

    def _checked(self) -> tuple[Simulator, FileStates]:
        """A simulator keeps what it has read, so it is made anew between two equal looks."""
        with self._lock:
            states = self._look(self._simulator)
            while states != self._states:
                self._states, self._simulator = states, make_simulator(self._setup)
                states = self._look(self._simulator)
            return self._simulator, states

    def _look(self, simulator: Simulator) -> FileStates:
        with noting_files() as states, suppress(InputError):
            if simulator.identity() == self._identity:
                return states
        edited = differing(self._states, states) if self._states else []
        example = f" ({edited[0]})" if edited else ""
        raise MudlineError(
            "The solver's files, or a file among its arguments, have changed since the study "
            f"started, or this machine cannot see them{example}. No run of the changed files was "
            "kept. Start the study again, with the solver on a disk that all nodes share."
        )
