"""A run's private copy of a deck, in which only named keys differ."""

import math
import os
import shutil
from pathlib import Path

import numpy as np

from mudline.errors import InputError, suggest
from mudline.simulators.interface import Case, Setup, wrapped
from mudline.simulators.openfast.channels import OURS, SECTIONS, module_of
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.input_file import Edits, InputFile
from mudline.simulators.weather import elevation_rows, sea_of

_OUTPUT_STEP = 0.05  # s
_BINARY_OUTPUT, _TURBSIM_WIND, _JONSWAP, _TO_MAIN_OUTPUT, _FROM_LIBRARY = 2, 3, 2, 2, 5
_FROM_ELEVATION, _WAVES = 5, "twin_waves"
_LIBRARY_SWITCHES = ("PCMode", "VSContrl", "HSSBrMode")
_MODULE_STEPS = {
    "ElastoDyn": "DT",
    "AeroDyn": "DTAero",
    "ServoDyn": "DT",
    "SubDyn": "SDdeltaT",
    "HydroDyn": "RdtnDT",
}
# OpenFAST refuses a sea without height, and still water does not go with every other option.
_FLAT_SEA = 0.001, 10.0  # m, s
_NEVER = 999_999.9  # s
FEATHERED = 90.0  # degrees


def turn_of(case: Case, facing: float | None) -> float:
    """Where the wind goes, in degrees counter-clockwise from the deck's x axis."""
    return 0.0 if facing is None else wrapped(facing - case.wind_direction)


class DeckWriter:
    def __init__(self, deck: Deck, setup: Setup) -> None:
        self._deck, self._settings, self._is_paired = deck, setup.settings, bool(setup.twin)
        self._root = Path(os.path.commonpath([path.parent for path in deck.files]))
        wanted = [
            *SECTIONS["tower_base"],
            *(SECTIONS["mudline"] if deck.pile else ()),
            "pitch",
            *setup.channels,
        ]
        # A section's loads are turned together, and all enter its stress.
        wanted += [name for loads in SECTIONS.values() if loads.keys() & wanted for name in loads]
        self._channels = list(dict.fromkeys(OURS.get(name, name).lstrip("-") for name in wanted))

    @property
    def controller(self) -> Path | None:
        """The controller's library, if the deck uses one."""
        servo = self._deck.modules["ServoDyn"]
        if not any(servo.number(switch) == _FROM_LIBRARY for switch in _LIBRARY_SWITCHES):
            return None
        library = servo.resolve(self._settings.controller or servo.text("DLL_FileName"))
        if not library.is_file():
            raise InputError(
                f"{servo.path}: the controller's library {library} does not exist. Name yours in "
                "simulator.controller. ROSCO's is lib/libdiscon.so in the Python package rosco."
            )
        return library

    def main_file(self, folder: Path) -> Path:
        return self._place(self._deck.main.path, folder)

    def write(self, folder: Path, case: Case, *, step_factor: float = 1.0) -> None:
        """Copy the deck to `folder`, which holds the wind file."""
        edits = self.edits(folder, case, step_factor)
        for path in self._deck.files:
            target = self._place(path, folder)
            target.parent.mkdir(parents=True, exist_ok=True)
            if path in edits:
                target.write_text(edits[path].text(), encoding="utf-8")
            else:
                shutil.copyfile(path, target)
        if self._is_paired and case.hs and (sea := self._deck.sea):
            rows = elevation_rows(sea_of(case), " ", beyond=1)
            self._place(sea.path, folder).with_name(f"{_WAVES}.Elev").write_text(rows)

    def edits(self, folder: Path, case: Case, step_factor: float = 1.0) -> dict[Path, Edits]:
        deck = self._deck
        files = {name: Edits(file) for name, file in {"main": deck.main, **deck.modules}.items()}
        self._set_times(files, case, step_factor)
        self._set_paths(files, folder)
        self._set_directions_and_sea(files, case)
        if case.air_density != deck.air_density:
            for edits in (files["main"], files["AeroDyn"]):
                if edits.file.is_number("AirDens"):
                    edits.set(AirDens=case.air_density)
        (self._idle if case.idling else self._produce)(files, case)
        self._ask_for_channels(files)
        springs = [Edits(file).scale("K", case.soil) for file in deck.springs if case.soil != 1]
        for target, factor in case.scales.items():
            self._scale(files, target, factor)
        return {edits.file.path: edits for edits in (*files.values(), *springs)}

    def _scale(self, files: dict[str, Edits], target: str, factor: float) -> None:
        name, _, start = target.partition(".")
        if name == "Tower" and name not in files:
            files[name] = Edits(self._deck.modules["ElastoDyn"].linked("TwrFile"))
        if name not in files or not start or files[name].file.path not in self._deck.files:
            raise InputError(
                f"design.variables: '{target}' must be a key in a file within the deck, as in "
                f"Tower.TwrFADmp. {suggest(name, [*files, 'Tower'])}"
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
        if step_factor != 1:
            for name, key in {"main": "DT", **_MODULE_STEPS}.items():
                if name in files and files[name].file.is_number(key):
                    files[name].set(**{key: step_factor * files[name].file.number(key)})

    def _set_paths(self, files: dict[str, Edits], folder: Path) -> None:
        def seen_from(file: InputFile, target: Path) -> str:
            return f'"{os.path.relpath(target, self._place(file.path, folder).parent)}"'

        main, inflow = files["main"], files["InflowWind"]
        inflow.set(
            WindType=_TURBSIM_WIND,
            FileName_BTS=seen_from(inflow.file, folder / self._settings.wind_file),
        )
        if library := self.controller:
            files["ServoDyn"].set(DLL_FileName=f'"{library}"')
        for name, module in self._deck.modules.items():
            key = self._deck.module_keys[name]
            if Path(main.file.text(key)).is_absolute():
                main.set(**{key: seen_from(main.file, self._place(module.path, folder))})

    def _set_directions_and_sea(self, files: dict[str, Edits], case: Case) -> None:
        turn = turn_of(case, self._settings.facing)
        # InflowWind's angle is clockwise. Those of the nacelle and the waves are counter-clockwise.
        files["InflowWind"].set(PropagationDir=wrapped(-turn))
        files["ElastoDyn"].set(NacYaw=wrapped(turn + case.yaw))
        # The yaw spring, or a yaw controller, would take the error away.
        files["ServoDyn"].set(YawNeut=wrapped(turn + case.yaw), YCMode=0)
        if sea := files.get("SeaState", files.get("HydroDyn")):
            hs, tp = (case.hs, case.tp) if case.hs else _FLAT_SEA
            sea.set(
                WaveMod=_JONSWAP,
                WaveTMax=case.duration,
                WaveHs=hs,
                WaveTp=tp,
                WaveDir=wrapped(turn + case.wave_heading),
            )
            # Fortran's own generator differs between compilers.
            sea.set(**{"WaveSeed(1)": str(case.wave_seed), "WaveSeed(2)": "RANLUX"})
            if self._is_paired and case.hs:
                _take_elevation(sea, case)

    def _produce(self, files: dict[str, Edits], case: Case) -> None:
        if self._settings.start:
            speeds, rpms, pitches = np.transpose(sorted(self._settings.start))
            rpm, pitch = (
                float(np.interp(case.wind_speed, speeds, values)) for values in (rpms, pitches)
            )
        else:
            rpm, pitch = steady_state(self._deck, case.wind_speed)
        self._set_rotor(files, rpm, pitch)

    def _idle(self, files: dict[str, Edits], case: Case) -> None:
        """Feathered and free to turn. Induction and unsteady aerofoil models do not hold there."""
        self._set_rotor(files, 0.0, FEATHERED)
        files["ServoDyn"].set(PCMode=0, VSContrl=0, GenTiStr="True", TimGenOn=_NEVER)
        aero = files["AeroDyn"]
        aero.set(
            **(
                {"Wake_Mod": 0, "UA_Mod": 0}
                if aero.file.has("Wake_Mod")
                else {"WakeMod": 0, "AFAeroMod": 1}
            )
        )

    def _set_rotor(self, files: dict[str, Edits], rpm: float, pitch: float) -> None:
        elasto, servo = files["ElastoDyn"], files["ServoDyn"]
        blades = range(1, int(elasto.file.number("NumBl")) + 1)
        elasto.set(
            RotSpeed=round(rpm, 2), **{f"BlPitch({blade})": round(pitch, 2) for blade in blades}
        )
        # From 5.0 on this is the pitch without a controller, whatever the initial one.
        if servo.file.has("PitNeut(1)"):
            servo.set(**{f"PitNeut({blade})": round(pitch, 2) for blade in blades})

    def _ask_for_channels(self, files: dict[str, Edits]) -> None:
        listed = {name for edits in files.values() for name in edits.file.outputs()}
        for channel in self._channels:
            module = module_of(channel)
            module = "HydroDyn" if module == "SeaState" and module not in files else module
            if channel.lower() not in listed:
                if module not in files:
                    raise InputError(
                        f"The channel {channel} is {module}'s, which {self._deck.main.path} does "
                        "not use."
                    )
                files[module].add_output(channel, quoted=module != "MoorDyn")
            if (
                module in files
                and files[module].file.has("OutSwtch")
                and files[module].file.number("OutSwtch") == 1
            ):
                files[module].set(OutSwtch=_TO_MAIN_OUTPUT)


def _take_elevation(edits: Edits, case: Case) -> None:
    """The twin's sea in place of OpenFAST's own, with none of it cut off."""
    from mudline.waves.jonswap import HIGHEST_FREQUENCY

    sea = sea_of(case)
    edits.set(
        WaveMod=_FROM_ELEVATION,
        WvKinFile=f'"{_WAVES}"',
        # OpenFAST rounds the number of steps up, and one too many would change every frequency.
        WaveDT=sea.time_step * (1 + 1e-6),
        WaveTMax=max(sea.period, case.duration),
        WvLowCOff=0.0,
        WvHiCOff=HIGHEST_FREQUENCY + 0.01,
        WaveDirMod=0,
        **{key: 0 for key in ("ConstWaveMod",) if edits.file.has(key)},
    )


def steady_state(deck: Deck, wind_speed: float) -> tuple[float, float]:
    """A rotor speed (rpm) and a pitch (degrees) near enough for the controller to settle soon.

    ROSCO's settings give the rated speed and the best tip-speed ratio. Without them, the deck's own
    initial speed is taken to be the rated one, if it could be.
    """
    elasto, servo = deck.modules["ElastoDyn"], deck.modules["ServoDyn"]
    radius = elasto.number("TipRad")
    tip_speed, ratio = elasto.number("RotSpeed") * math.pi / 30 * radius, 7.0
    settings = servo.resolve(servo.text("DLL_InFile"))
    if (
        settings.is_file()
        and (rosco := InputFile(settings)).has("PC_RefSpd")
        and rosco.has("VS_TSRopt")
    ):
        tip_speed = rosco.number("PC_RefSpd") / elasto.number("GBRatio") * radius
        ratio = rosco.number("VS_TSRopt") or ratio
    tip_speed = tip_speed if 65 <= tip_speed <= 120 else 80.0
    share = wind_speed * ratio / tip_speed
    # This follows the steady pitch of NREL's 5 MW turbine within half a degree.
    pitch = 12 * math.sqrt(max(share**2 - 1, 0.0))
    return float(np.clip(1.08 * share, 0.6, 1.0)) * tip_speed / radius * 30 / math.pi, min(
        pitch, 45.0
    )
