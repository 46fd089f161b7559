"""A run's private copy of a deck, in which only named keys differ."""

import glob
import math
import os
import shutil
from functools import cached_property
from pathlib import Path

from mudline.errors import InputError, suggest
from mudline.loadcases.case import Case, wrapped
from mudline.loadcases.load_case import Event
from mudline.simulators.events import SIGNS
from mudline.simulators.interface import Setup
from mudline.simulators.openfast.channels import OURS, SECTIONS, WIND_ACROSS, module_of
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.events import Manoeuvres, needs_supervisor
from mudline.simulators.openfast.floater.editing import FloaterStart, scale_floater
from mudline.simulators.openfast.gauges import Gauges
from mudline.simulators.openfast.input_file import Edits, InputFile
from mudline.simulators.openfast.keys.checks import Use
from mudline.simulators.openfast.keys.files import uses_library
from mudline.simulators.openfast.keys.review import Review
from mudline.simulators.openfast.sea import set_sea, write_sea
from mudline.simulators.openfast.start import start_of
from mudline.simulators.weather import turn_of
from mudline.turbine.manoeuvres import FEATHERED
from mudline.turbine.scaling import OF_A_FLOATER

_OUTPUT_STEP = 0.05  # s
_BINARY_OUTPUT, _TURBSIM_WIND, _TO_MAIN_OUTPUT = 2, 3, 2
_TURNED = "turned_body"
# By kind of file. The controller's own step is part of the turbine, and stays.
_STEPS = {
    "main": "DT",
    "ElastoDyn": "DT",
    "AeroDyn": "DTAero",
    "ServoDyn": "DT",
    "SubDyn": "SDdeltaT",
    "HydroDyn": "RdtnDT",
    "BeamDyn": "DTBeam",
    "MoorDyn": "dtM",
    "SoilDyn": "DT",
}
_NEVER = 999_999.9  # s


class DeckWriter:
    def __init__(self, deck: Deck, setup: Setup, gauges: Gauges | None = None) -> None:
        self._gauges = gauges
        self._deck, self._settings, self._is_paired = deck, setup.settings, bool(setup.twin)
        self._use = Use(deck, setup.settings, self._is_paired)
        self.review = Review(self._use)
        self._start = FloaterStart(setup) if deck.floats and setup.twin and setup.turbine else None
        self._root = Path(os.path.commonpath([path.parent for path in deck.files]))
        mudline = SECTIONS["mudline"] if deck.pile else {}
        wanted = [*SECTIONS["tower_base"], *mudline, "pitch", *setup.channels]
        wanted += [*SECTIONS["yaw_bearing"], *gauges.sources.values()] if gauges else []
        # A section's loads are turned together, and all enter its stress.
        wanted += [name for loads in SECTIONS.values() if loads.keys() & wanted for name in loads]
        self._channels = list(dict.fromkeys(OURS.get(name, name).lstrip("-") for name in wanted))
        listed = {*deck.modules["InflowWind"].outputs(), *map(str.lower, self._channels)}
        if setup.settings.facing is not None and OURS["wind_speed"].lower() in listed:
            self._channels.append(WIND_ACROSS)

    @property
    def controller(self) -> Path | None:
        """The controller's library, if the deck uses one."""
        servo = self._deck.modules["ServoDyn"]
        if not uses_library(servo):
            return None
        library = servo.resolve(self._settings.controller or servo.text("DLL_FileName"))
        if not library.is_file():
            raise InputError(
                f"{servo.path}: the controller's library {library} does not exist. Name yours in "
                "simulator.controller. ROSCO's is lib/libdiscon.so in the Python package rosco."
            )
        return library

    @cached_property
    def manoeuvres(self) -> Manoeuvres:
        return Manoeuvres(self._use)

    @property
    def has_beam_step(self) -> bool:
        """Whether BeamDyn has a step of its own, which must be halved with the main one."""
        return any(file.is_number("DTBeam") for file in self._use.files["BeamDyn"])

    def main_file(self, folder: Path) -> Path:
        return self._place(self._deck.main.path, folder)

    def write(self, folder: Path, case: Case, *, step_factor: float = 1.0) -> None:
        """Copy the deck to `folder`, which holds the wind file."""
        edits = self.edits(folder, case, step_factor)
        if self._start:
            self._start.set(edits[self._deck.modules["ElastoDyn"].path], case)
        for path in self._deck.files:
            target = self._place(path, folder)
            target.parent.mkdir(parents=True, exist_ok=True)
            if path in edits:
                target.write_text(edits[path].text(), encoding="utf-8")
            else:
                shutil.copyfile(path, target)
        if needs_supervisor(case) and (controller := self.controller):
            self.manoeuvres.write(self.main_file(folder).parent, case, controller)
        if sea := self._deck.sea:
            beside = self._place(sea.path, folder).parent
            write_sea(beside, case, self._heading(case), is_paired=self._is_paired)

    def turn_wave_data(self, folder: Path, case: Case) -> None:
        """Give the copy in `folder` second-order data for the case's heading, if it lacks them."""
        for path in self._turned_files(case):
            self._write_turned(path, folder, self._heading(case))

    def edits(self, folder: Path, case: Case, step_factor: float = 1.0) -> dict[Path, Edits]:
        deck = self._deck
        files = {name: Edits(file) for name, file in {"main": deck.main, **deck.modules}.items()}
        self._mend(files, case)
        self._set_times(files, case, step_factor)
        self._set_paths(files, folder)
        self._set_directions_and_sea(files, case)
        self._adapt_second_order(files, case)
        if case.air_density != deck.air_density:
            for edits in (files["main"], files["AeroDyn"]):
                if edits.file.is_number("AirDens"):
                    edits.set(AirDens=case.air_density)
        if case.event:
            self._set_event(files, case, folder)
        else:
            (self._idle if case.is_idling else self._produce)(files, case)
        self._set_water(files, case)
        if self._gauges:
            self._gauges.write(files)
        self._ask_for_channels(files, [OURS[name] for name in SIGNS if case.event])
        springs = [Edits(file).scale("K", case.soil) for file in deck.springs if case.soil != 1]
        for target, factor in case.scales.items():
            (scale_floater if target in OF_A_FLOATER else self._scale)(files, target, factor)
        return {edits.file.path: edits for edits in (*files.values(), *springs)}

    def _mend(self, files: dict[str, Edits], case: Case) -> None:
        review = self.review
        if case.duration > self._settings.duration:
            settings = self._settings.model_copy(update={"duration": case.duration})
            review = Review(Use(self._deck, settings, self._is_paired))
        for mend in review.mends:
            _edits_of(files, mend.file).set(**mend.values)

    def _heading(self, case: Case) -> float:
        """Where the waves go, counter-clockwise from the deck's x axis."""
        return wrapped(turn_of(case, self._settings.facing) + case.wave_heading)

    def _turned_files(self, case: Case) -> set[Path]:
        waves = self._use.waves
        lacking = waves.lacking(self._heading(case))
        return {path for paths in lacking.values() for path in paths if waves.can_turn}

    def _adapt_second_order(self, files: dict[str, Edits], case: Case) -> None:
        if not self._use.waves.can_turn:
            for switch in self._use.waves.lacking(self._heading(case)):
                files["HydroDyn"].set(**{switch: 0})
        elif self._turned_files(case) - set(self._deck.files):
            files["HydroDyn"].set(PotFile=f'"{_TURNED}"')

    def _write_turned(self, path: Path, folder: Path, heading: float) -> None:
        if path in self._deck.files:
            target = self._place(path, folder)
        else:  # An absolute path names the data, and all of them must share one root.
            hydro = self._place(self._deck.modules["HydroDyn"].path, folder)
            target = hydro.with_name(_TURNED + path.suffix)
            for other in path.parent.glob(f"{glob.escape(path.stem)}.*"):
                if not (copy := target.with_suffix(other.suffix)).exists():
                    shutil.copyfile(other, copy)
        target.write_text(self._use.waves.turned(path, heading))

    def _scale(self, files: dict[str, Edits], target: str, factor: float) -> None:
        name, _, start = target.partition(".")
        if name == "Tower" and name not in files:
            files[name] = Edits(self._deck.modules["ElastoDyn"].linked("TwrFile"))
        if name not in files or not start or files[name].file.path not in self._deck.files:
            raise InputError(
                f"design.variables: '{target}' must be a key in a file within the deck, as in "
                f"Tower.TwrFADmp. {suggest(name, [*filter(str.isalpha, files), 'Tower'])}"
            )
        files[name].scale(start, factor)

    def _place(self, path: Path, folder: Path) -> Path:
        return folder / "deck" / path.relative_to(self._root)

    def _set_times(self, files: dict[str, Edits], case: Case, step_factor: float) -> None:
        main, step = files["main"], self._deck.main.number("DT")
        main.set(TMax=case.duration, TStart=0.0, OutFileFmt=_BINARY_OUTPUT)
        # The default is every step, which is gigabytes a run. A coarse one would miss the peaks.
        if not main.file.is_number("DT_Out") or main.file.number("DT_Out") > 2 * _OUTPUT_STEP:
            main.set(DT_Out=step * max(1, math.floor(_OUTPUT_STEP / step + 1e-6)))
        # Neither changes the loads. A linearisation refuses turbulence, and pictures fill disks.
        if main.file.has("Linearize") and main.file.flag("Linearize"):
            main.set(Linearize="False")
        if main.file.has("WrVTK"):
            main.set(WrVTK=0)
        for kind, key in _STEPS.items() if step_factor != 1 else ():
            for file in self._use.files[kind]:
                edits = _edits_of(files, file)
                if file.is_number(key) and not edits.has_set(key):
                    edits.set(**{key: step_factor * file.number(key)})

    def _set_paths(self, files: dict[str, Edits], folder: Path) -> None:
        def seen_from(file: InputFile, target: Path) -> str:
            return f'"{os.path.relpath(target, self._place(file.path, folder).parent)}"'

        main, inflow = files["main"], files["InflowWind"]
        wind = seen_from(inflow.file, folder / self._settings.wind_file)
        inflow.set(WindType=_TURBSIM_WIND, FileName_BTS=wind)
        if library := self.controller:
            files["ServoDyn"].set(DLL_FileName=f'"{library}"')
        keys = [self._deck.module_keys[name] for name in self._deck.modules]
        for key in keys + ["BDBldFile(2)", "BDBldFile(3)"] * ("BeamDyn" in files):
            path = main.file.resolve(main.file.text(key))
            if Path(main.file.text(key)).is_absolute() and path in self._deck.files:
                main.set(**{key: seen_from(main.file, self._place(path, folder))})

    def _set_directions_and_sea(self, files: dict[str, Edits], case: Case) -> None:
        turn = turn_of(case, self._settings.facing)
        # InflowWind's angle is clockwise. Those of the nacelle and the waves are counter-clockwise.
        files["InflowWind"].set(PropagationDir=wrapped(-turn))
        files["ElastoDyn"].set(NacYaw=wrapped(turn + case.yaw))
        # The yaw spring, or a yaw controller, would take the error away.
        files["ServoDyn"].set(YawNeut=wrapped(turn + case.yaw), YCMode=0)
        if sea := files.get("SeaState", files.get("HydroDyn")):
            set_sea(sea, case, self._heading(case), is_paired=self._is_paired)

    def _set_water(self, files: dict[str, Edits], case: Case) -> None:
        """The case's water level and current, where it has them, in place of the deck's."""
        if not (sea := files.get("SeaState", files.get("HydroDyn"))):
            return
        for edits in (files["main"], sea) if case.water_level is not None else ():
            if edits.file.is_number("MSL2SWL"):
                edits.set(MSL2SWL=case.water_level or 0.0)
        if case.current_speed is not None:
            heading = wrapped(turn_of(case, self._settings.facing) + case.current_heading)
            sea.set(CurrMod=1, CurrSSV0=case.current_speed, CurrSSDir=heading)
            sea.set(CurrNSV0=0.0, CurrDIV=0.0)

    def _produce(self, files: dict[str, Edits], case: Case) -> None:
        start = start_of(self._deck, self._settings.start, case.wind_speed, bool(case.event))
        self._set_rotor(files, *start)

    def _set_event(self, files: dict[str, Edits], case: Case, folder: Path) -> None:
        """The aerodynamics stay those of production. AeroDyn fades the induction out by itself."""
        if case.event == Event.START_UP:
            self._set_rotor(files, 0.0, FEATHERED)
        else:
            self._produce(files, case)
        servo = self._place(files["ServoDyn"].file.path, folder)
        way = os.path.relpath(self.main_file(folder).parent, servo.parent)
        self.manoeuvres.edit(files["ServoDyn"], case, way)

    def _idle(self, files: dict[str, Edits], case: Case) -> None:
        """Feathered and free to turn. Induction and unsteady aerofoil models do not hold there."""
        self._set_rotor(files, 0.0, FEATHERED)
        files["ServoDyn"].set(PCMode=0, VSContrl=0, GenTiStr="True", TimGenOn=_NEVER)
        if files["AeroDyn"].file.has("Wake_Mod"):
            files["AeroDyn"].set(Wake_Mod=0, UA_Mod=0)
        else:
            files["AeroDyn"].set(WakeMod=0, AFAeroMod=1)

    def _set_rotor(self, files: dict[str, Edits], rpm: float, pitch: float) -> None:
        elasto, servo = files["ElastoDyn"], files["ServoDyn"]
        blades = range(1, int(elasto.file.number("NumBl")) + 1)
        elasto.set(RotSpeed=round(rpm, 2))
        elasto.set(**{f"BlPitch({blade})": round(pitch, 2) for blade in blades})
        # From 5.0 on this is the pitch without a controller, whatever the initial one.
        if servo.file.has("PitNeut(1)"):
            servo.set(**{f"PitNeut({blade})": round(pitch, 2) for blade in blades})

    def _ask_for_channels(self, files: dict[str, Edits], more: list[str]) -> None:
        listed = {name for edits in files.values() for name in edits.file.outputs()}
        for channel in (*self._channels, *more):
            module = module_of(channel)
            module = "HydroDyn" if module == "SeaState" and module not in files else module
            # BeamDyn's list has no blade's number, which OpenFAST puts before each name.
            name = channel[2:] if module == "BeamDyn" else channel
            if name.lower() not in listed:
                if module not in files:
                    cause = f"The channel {channel} is {module}'s"
                    raise InputError(f"{cause}, which {self._deck.main.path} does not use.")
                files[module].add_output(name, quoted=module != "MoorDyn")
                listed.add(name.lower())
            if module in files and files[module].file.get("OutSwtch") == 1:
                files[module].set(OutSwtch=_TO_MAIN_OUTPUT)


def _edits_of(files: dict[str, Edits], file: InputFile) -> Edits:
    """Those that are under way for this file, or new ones."""
    known = (edits for edits in files.values() if edits.file.path == file.path)
    return next(known, None) or files.setdefault(file.path.as_posix(), Edits(file))
