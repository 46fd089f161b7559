"""A case's waves, as the keys and the files of a deck's SeaState or HydroDyn."""

from pathlib import Path

from mudline.loadcases.case import Case
from mudline.simulators.openfast.input_file import Edits
from mudline.simulators.weather import elevation_rows, sea_of

_JONSWAP, _FROM_ELEVATION, _WAVES = 2, 5, "twin_waves"
# OpenFAST refuses a sea without height, and still water does not go with every other option.
_FLAT_SEA = 0.001, 10.0  # m, s


def set_sea(edits: Edits, case: Case, heading: float, *, is_paired: bool) -> None:
    """The waves go towards `heading`, in degrees counter-clockwise from the deck's x axis."""
    hs, tp = (case.hs, case.tp) if case.hs else _FLAT_SEA
    edits.set(WaveMod=_JONSWAP, WaveTMax=case.duration)
    edits.set(WaveHs=hs, WaveTp=tp, WaveDir=heading)
    # Fortran's own generator differs between compilers.
    edits.set(**{"WaveSeed(1)": str(case.wave_seed), "WaveSeed(2)": "RANLUX"})
    if is_paired and case.hs:
        _take_elevation(edits, case)


def write_sea(folder: Path, case: Case, heading: float, *, is_paired: bool) -> None:
    """Write any file that `set_sea` has named into the `folder` of the edited file."""
    if is_paired and case.hs:
        (folder / f"{_WAVES}.Elev").write_text(elevation_rows(sea_of(case), " ", beyond=1))


def _take_elevation(edits: Edits, case: Case) -> None:
    """The twin's sea in place of OpenFAST's own, with none of it cut off."""
    from mudline.waves.jonswap import HIGHEST_FREQUENCY

    sea = sea_of(case)
    edits.set(WaveMod=_FROM_ELEVATION, WvKinFile=f'"{_WAVES}"')
    # OpenFAST rounds the number of steps up, and one too many would change every frequency.
    edits.set(WaveDT=sea.time_step * (1 + 1e-6), WaveTMax=max(sea.period, case.duration))
    edits.set(WvLowCOff=0.0, WvHiCOff=HIGHEST_FREQUENCY + 0.01, WaveDirMod=0)
    if edits.file.has("ConstWaveMod"):
        edits.set(ConstWaveMod=0)
