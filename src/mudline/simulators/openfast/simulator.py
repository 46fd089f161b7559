"""OpenFAST behind the simulators' common interface."""

import re
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np

from mudline.errors import InputError, RunError
from mudline.identity import fingerprint
from mudline.loadcases.case import Case
from mudline.loadcases.load_case import OperatingState
from mudline.outputs.series import Series
from mudline.simulators.events import event_notes
from mudline.simulators.interface import Capabilities, Cost, Setup, Simulator, WindFiles
from mudline.simulators.openfast.channels import with_our_names
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.editing import DeckWriter
from mudline.simulators.openfast.events import needs_supervisor
from mudline.simulators.openfast.gauges import Gauges
from mudline.simulators.openfast.supervisor import supervisor_library
from mudline.simulators.processes import ENDED_WELL, LOG, run_program, tail
from mudline.simulators.programs import digest, files_identity, program_identity
from mudline.simulators.templates import RunFolders
from mudline.simulators.weather import turn_of
from mudline.simulators.wind_sources import WindSource, place_wind
from mudline.turbine.manoeuvres import FEATHERED

# Raise it with any change to the decks that the same case gives. A change that only some decks
# meet belongs in `_corrections`, so that the stored runs of all others stay in use.
VERSION = 2
_SECONDS_PER_STEP = 0.004  # The 5 MW turbine on its monopile.
_PATIENCE = 20
_HALVED = "became unstable, and were repeated with half the time step"
_UNCONVERGED = "had time steps at which OpenFAST's solver did not converge"
_UNFEATHERED = "were to idle, but OpenFAST did not keep the blades feathered"
# A diverging run ends in whichever module first meets an absurd number, often the wind's.
_DIVERGED = re.compile(
    r"\bNaN\b|Failed to converge|Tower strike|Mach number exceeds"
    r"|boundaries violated|wind array was exhausted",
    re.IGNORECASE,
)


class _UnstableError(RunError):
    pass


class OpenfastSimulator(Simulator):
    capabilities = Capabilities(
        runs_deck=True,
        scalable_input="Tower.TwrFADmp",
        has_both_moments=True,
        has_binary_output=True,  # Our runs ask for that, whatever the deck's OutFmt.
        has_quick_trial=True,
        places_gauges=True,
    )
    trial_seconds = 5.0

    def __init__(self, setup: Setup) -> None:
        if setup.deck is None:
            raise InputError(
                "simulator.kind is openfast, which needs a deck. Name your .fst file in `turbine`."
            )
        self._setup, self._settings, self._wind = setup, setup.settings, WindSource(setup)
        self._deck = Deck(setup.deck)
        self._gauges = Gauges(self._deck) if setup.needs_gauges else None
        self.gauges = self._gauges.heights if self._gauges else {}
        duration = setup.settings.duration
        seconds = setup.settings.seconds_per_run
        seconds = seconds or _SECONDS_PER_STEP * duration / self._deck.main.number("DT")
        series_bytes = 4 * (60 + 4 * len(self.gauges)) * 20 * duration
        self.cost = Cost(seconds, series_bytes, memory_mb=1000, **self._wind.cost)

    def check(self) -> None:
        """A key that spoils the runs, or that they need and the deck lacks, shows here."""
        settings = self._settings
        self._writer.review.check()
        for state in OperatingState:
            case = replace(
                self._setup.examples[0], duration=settings.duration, soil=0.9, state=state
            )
            self._writer.edits(Path(), replace(case, event=None))
        for case in filter(lambda example: example.event, self._setup.examples):
            self._writer.edits(Path(), case)
            if needs_supervisor(case):
                supervisor_library()

    def identity(self) -> str:
        settings, controller = self._settings, self._writer.controller
        return fingerprint(
            "openfast",
            VERSION,
            program_identity(settings.openfast, "openfast"),
            self._deck.identity(),
            controller and digest(controller),
            files_identity(settings.files),
            self._wind.identity(),
            settings.model_dump(include={"facing", "start", "version"}),
            *self._corrections(),
            *([self._gauges.sources] if self._gauges else []),
        )

    def _corrections(self) -> list[object]:
        """What makes this deck's series differ from those of `VERSION` alone. Mostly nothing."""
        found: list[object] = [*self._writer.review.identity()]
        if height := self._deck.reaction_height:
            found.append(("reaction height", height))
        # OpenFAST runs on with a step of BeamDyn's that is too long, so such runs were stored.
        if self._writer.has_beam_step:
            found.append("DTBeam is halved")
        if self._deck.floats and self._setup.twin:
            found.append("starts at the mean offset")
        is_read = any(name.lstrip("-") == "wind_speed" for name in self._setup.channels)
        if is_read and self._settings.facing is not None:
            found.append("wind_speed is turned back")
        return found

    def make_wind(self, case: Case) -> WindFiles | None:
        return self._wind.make(case)

    def run(self, case: Case, wind: WindFiles | None, folder: Path) -> Series:
        RunFolders(self._setup).make(folder, case)
        place_wind(wind, folder)
        try:
            return self._attempt(case, folder, 1.0)
        except _UnstableError:
            (folder / LOG).replace(folder / f"first-{LOG}")
        try:
            series = self._attempt(case, folder, 0.5)
        except _UnstableError as error:
            raise RunError(
                f"OpenFAST became unstable{error}, also with half the time step. Any message "
                "about the wind file is a result of that. Lower DT in the deck, or check its "
                "controller.",
                error.log,
            ) from None
        return replace(series, notes=(*series.notes, _HALVED))

    def salvage(self, case: Case, folder: Path) -> Series | None:
        try:
            return self._read(case, folder) if (folder / ENDED_WELL).exists() else None
        except RunError:
            return None

    @cached_property
    def _writer(self) -> DeckWriter:
        return DeckWriter(self._deck, self._setup, self._gauges)

    def _attempt(self, case: Case, folder: Path, step_factor: float) -> Series:
        self._writer.write(folder, case, step_factor=step_factor)
        self._writer.turn_wave_data(folder, case)
        main, log = self._writer.main_file(folder), folder / LOG
        main.with_suffix(".outb").unlink(missing_ok=True)
        share = case.duration / self._settings.duration / step_factor
        limit = self._settings.time_limit or 600 + _PATIENCE * self.cost.seconds * share
        try:
            run_program([self._settings.openfast, main.name], main.parent, log, limit, "OpenFAST")
        except RunError as error:
            # OpenFAST breaks its lines anywhere.
            text = " ".join(error.log.split())
            moment = re.search(r"at simulation time (\S+) of", text)
            if moment and _DIVERGED.search(text):
                raise _UnstableError(f" at {moment[1]} s", error.log) from None
            raise RunError(f"{error} {_complaint(error.log)}".strip(), error.log) from None
        series = self._read(case, folder)
        (folder / ENDED_WELL).touch()
        return series

    def _read(self, case: Case, folder: Path) -> Series:
        from mudline.outputs import read_output

        log = folder / LOG
        try:
            series = read_output(self._writer.main_file(folder).with_suffix(".outb"))
            turn = turn_of(case, self._settings.facing)
            height, gauges = self._deck.reaction_height_at(case.water_level), self._gauges
            series = with_our_names(series, turn, height, gauges.sources if gauges else {})
        except InputError as error:
            cause = str(error).replace(f"{folder}/", "")
            raise RunError(f"OpenFAST's output is unusable: {cause}", tail(log)) from None
        checked = series.select(["tower_base_my"]).channels.values()
        if not all(np.isfinite(values).all() for values in checked):
            raise _UnstableError("", tail(log))
        pitch = series.channels.get("pitch", np.array([FEATHERED])).min()
        doubts = {
            _UNCONVERGED: b"Failed to converge" in log.read_bytes(),
            _UNFEATHERED: case.is_idling and not case.event and pitch < FEATHERED - 5,
        }
        notes = tuple(note for note, holds in doubts.items() if holds)
        if case.event:
            notes += event_notes(case.event, case.event_time or 0.0, series)
            notes += self._writer.manoeuvres.guesses(case)
        return replace(series, notes=notes)


def _complaint(log: str) -> str:
    """The last paragraph that OpenFAST wrote before its notice that it gives up."""
    before = re.split(r"OpenFAST encountered an error|Aborting OpenFAST", log)[0]
    paragraphs = [" ".join(part.split()) for part in re.split(r"\n\s*\n", before) if part.strip()]
    # ROSCO signs off with its name on a line of its own.
    paragraphs = [part for part in paragraphs if " " in part] or paragraphs
    return f"It said: {paragraphs[-1][-400:]}" if paragraphs else ""
