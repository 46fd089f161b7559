"""A case's waves, as the keys and the files of a deck's SeaState or HydroDyn."""

import math
from pathlib import Path

from mudline.errors import InputError
from mudline.loadcases.case import Case
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.headings import WaveData
from mudline.simulators.openfast.input_file import Edits, InputFile
from mudline.simulators.weather import (
    component_rows,
    elevation_rows,
    is_directional,
    sea_of,
    systems_of,
)

_JONSWAP, _FROM_ELEVATION, _FROM_COMPONENTS = 2, 5, 7
_WAVES, _COMPONENTS = "twin_waves", "wave_components.dat"
_LONGEST_STEP = 0.25  # s
# Each has an equal share of the energy. So many understate its variance over direction by 2%.
_DIRECTIONS = 75
_ONE_WAY = "Or set site.partitions: false, and remove site.spreading."
# OpenFAST refuses a sea without height, and still water does not go with every other option.
_FLAT_SEA = 0.001, 10.0  # m, s


def set_sea(edits: Edits, case: Case, heading: float, *, is_paired: bool) -> None:
    """The waves go towards `heading`, in degrees counter-clockwise from the deck's x axis."""
    hs, tp = (case.hs, case.tp) if case.hs else _FLAT_SEA
    edits.set(WaveMod=_JONSWAP, WaveTMax=case.duration)
    edits.set(WaveHs=hs, WaveTp=tp, WaveDir=heading)
    # Fortran's own generator differs between compilers.
    edits.set(**{"WaveSeed(1)": str(case.wave_seed), "WaveSeed(2)": "RANLUX"})
    if case.hs and is_directional(case):
        has_components = is_paired or bool(case.partitions)
        _check_file(edits.file, has_components=has_components)
        if has_components:
            _take_components(edits, case, is_paired=is_paired)
        else:
            _spread(edits, case)
    elif is_paired and case.hs:
        _take_elevation(edits, case)


def write_sea(folder: Path, case: Case, heading: float, *, is_paired: bool) -> None:
    """Write any file that `set_sea` has named into the `folder` of the edited file."""
    if case.hs and (case.partitions or (is_paired and is_directional(case))):
        (folder / _COMPONENTS).write_text(component_rows(sea_of(case), heading, " "))
    elif is_paired and case.hs:
        (folder / f"{_WAVES}.Elev").write_text(elevation_rows(sea_of(case), " ", beyond=1))


def check_directional(deck: Deck, *, has_components: bool) -> None:
    """Refuse a deck that cannot take waves from several directions. A sea that `has_components` is
    partitioned, or a twin's."""
    if deck.sea:
        _check_file(deck.sea, has_components=has_components)
    data = WaveData(deck)
    if partial := [switch for switch in data.second_order if data.is_partial(switch)]:
        raise InputError(
            f"{deck.modules['HydroDyn'].path}: the second-order data of {partial[0]} lack "
            "headings, and cannot be turned for waves from several directions. Give data for all "
            f"headings, or set {partial[0]} to 0. {_ONE_WAY}"
        )


def _check_file(file: InputFile, *, has_components: bool) -> None:
    if file.get("WvCrntMod"):
        cause = "OpenFAST has no effect of the current on waves from several directions"
        raise InputError(f"{file.path}: {cause}. Set WvCrntMod to 0. {_ONE_WAY}")
    if has_components and not file.has("NX"):
        raise InputError(
            f"{file.path}: wind sea and swell, and a twin's spread sea, need SeaState. Convert the "
            f"deck to OpenFAST 4 or later. {_ONE_WAY}"
        )


def _spread(edits: Edits, case: Case) -> None:
    """By OpenFAST's own keys. Its number of frequencies must be a multiple of the directions', and
    is raised to the next product of small primes."""
    from scipy.fft import next_fast_len

    step = min(edits.file.number("WaveDT"), _LONGEST_STEP)
    each = next_fast_len(math.ceil(case.duration / step / 2 / _DIRECTIONS) + 1)
    edits.set(WaveDT=step, WaveTMax=(2 * each * _DIRECTIONS - 0.5) * step, WaveNDir=_DIRECTIONS)
    if spreading := systems_of(case)[0].spreading:
        edits.set(WaveDirMod=1, WaveDirSpread=spreading.power / 2, WaveDirRange=spreading.span)


def _take_components(edits: Edits, case: Case, *, is_paired: bool) -> None:
    """Our sea wave by wave. OpenFAST then samples it at half of WaveDT."""
    sea = sea_of(case)
    step = sea.time_step if is_paired else min(edits.file.number("WaveDT"), _LONGEST_STEP)
    edits.set(WaveMod=_FROM_COMPONENTS, WvKinFile=f'"{_COMPONENTS}"')
    edits.set(WaveDT=2 * step * (1 + 1e-6), WaveTMax=sea.period)
    _take_whole(edits)


def _take_elevation(edits: Edits, case: Case) -> None:
    """The twin's sea in place of OpenFAST's own."""
    sea = sea_of(case)
    edits.set(WaveMod=_FROM_ELEVATION, WvKinFile=f'"{_WAVES}"')
    # OpenFAST rounds the number of steps up, and one too many would change every frequency.
    edits.set(WaveDT=sea.time_step * (1 + 1e-6), WaveTMax=max(sea.period, case.duration))
    _take_whole(edits)


def _take_whole(edits: Edits) -> None:
    """Nothing is cut off a sea of ours, and nothing is added to it."""
    from mudline.waves.jonswap import HIGHEST_FREQUENCY

    edits.set(WvLowCOff=0.0, WvHiCOff=HIGHEST_FREQUENCY + 0.01, WaveDirMod=0)
    if edits.file.has("ConstWaveMod"):
        edits.set(ConstWaveMod=0)
