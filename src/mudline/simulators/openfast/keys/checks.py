"""The conditions of the table of keys that take more than a comparison.

Each one's docstring completes "if ..." on the page that is made from the table.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile

import numpy as np

from mudline.arrays import Floats
from mudline.config.simulator import SimulatorSettings
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.headings import WaveData
from mudline.simulators.openfast.input_file import ONLY_NUMBERS, InputFile
from mudline.simulators.openfast.keys.files import DeckFiles
from mudline.simulators.openfast.morison import is_in_potential_flow
from mudline.simulators.openfast.start import start_of
from mudline.simulators.openfast.tables import read_table

_OFF_AXIS = 0.5  # m
# Linear interpolation over this takes a tenth off the waves of 7 s, and far more off shorter ones.
_COARSEST_GRID = 10.0  # m
_SHORTEST_TOWER = 5.0  # m


@dataclass
class Use:
    """A deck and how it is run. A controller's file may be judged by itself, without a deck."""

    given: Deck | None = None
    settings: SimulatorSettings = field(default_factory=SimulatorSettings)
    is_paired: bool = False

    @property
    def deck(self) -> Deck:
        if self.given is None:
            raise ValueError("This condition of the table of keys needs a deck.")
        return self.given

    @property
    def duration(self) -> float:
        return self.settings.duration

    @cached_property
    def files(self) -> DeckFiles:
        return DeckFiles(self.deck)

    @cached_property
    def waves(self) -> WaveData:
        return WaveData(self.deck)


@dataclass(frozen=True)
class Subject:
    """The key in question."""

    use: Use
    file: InputFile
    key: str


Check = Callable[[Subject], object]
CHECKS: dict[str, Check] = {}


def _check(function: Check) -> Check:
    CHECKS[function.__name__] = function
    return function


@_check
def facing(subject: Subject) -> bool:
    """`simulator.facing` is set"""
    return subject.use.settings.facing is not None


@_check
def has_start(subject: Subject) -> bool:
    """`simulator.start` is set"""
    return bool(subject.use.settings.start)


@_check
def paired(subject: Subject) -> bool:
    """the runs are paired with a twin's"""
    return subject.use.is_paired


@_check
def floats(subject: Subject) -> bool:
    """the turbine floats"""
    return subject.use.deck.floats


@_check
def stands_on_subdyn(subject: Subject) -> bool:
    """SubDyn ties the turbine to the ground"""
    deck = subject.use.deck
    return "SubDyn" in deck.modules and not deck.floats


@_check
def stands_in_water(subject: Subject) -> bool:
    """the deck has a sea, or SubDyn reaches below the water line"""
    deck = subject.use.deck
    sub = deck.modules.get("SubDyn")
    is_deep = sub and read_table(sub, "SubDyn joints")["JointZss"].min() < -1
    return bool(deck.sea or (is_deep and deck.water_depth))


@_check
def has_tower(subject: Subject) -> bool:
    """the tower is ElastoDyn's and not SubDyn's"""
    return subject.file.number("TowerHt") - subject.file.number("TowerBsHt") > _SHORTEST_TOWER


@_check
def waits_for_speed(subject: Subject) -> bool:
    """a run can start below `SpdGenOn`"""
    deck, table = subject.use.deck, subject.use.settings.start
    slowest = min(row[1] for row in table) if table else start_of(deck, [], 0.0)[0]
    return subject.file.number("SpdGenOn") > slowest * deck.modules["ElastoDyn"].number("GBRatio")


@_check
def may_shut_down(subject: Subject) -> bool:
    """one of its triggers can act within a run"""
    file, duration = subject.file, subject.use.duration
    if not file.has("SD_EnableTime"):  # Before 2.10, a high pitch is always a trigger.
        return True
    triggers = [file.number(f"SD_Enable{name}") for name in ("Pitch", "YawError", "GenSpeed")]
    triggers.append(file.number("SD_EnableTime") and file.number("SD_Time") < duration)
    return any(triggers) and file.number("SD_TimeActivate") < duration


@_check
def keeps_all_modes(subject: Subject) -> bool:
    """SubDyn keeps all its modes"""
    file = subject.file
    return file.number("Nmodes") < 0 or (file.has("CBMod") and not file.flag("CBMod"))


@_check
def has_own_modes(subject: Subject) -> bool:
    """SubDyn keeps modes of its own"""
    return bool(subject.file.number("Nmodes") or keeps_all_modes(subject))


@_check
def has_hinges(subject: Subject) -> bool:
    """a joint is not rigid"""
    rows = read_table(subject.file, "SubDyn joints").rows
    return any(row[4:] and row[4] in ("2", "3", "4") for row in rows)


@_check
def has_bulky_masses(subject: Subject) -> bool:
    """it is not zero"""
    words = read_table(subject.file, "SubDyn masses").words(subject.key)
    return any(word.lstrip("+-0.")[:1].isdigit() for word in words)


@_check
def has_other_filling(subject: Subject) -> bool:
    """it is not the sea's"""
    sea, file = subject.use.deck.water_density, subject.file
    rows = read_table(file, "HydroDyn fillings").rows
    words = [word for row in rows for word in row[int(row[0]) + 2 :][:1]]
    given = file.to_numbers([word for word in words if word.lower() != "default"], "FillDens")
    return bool(np.any(np.abs(given - sea) > 0.01 * sea))


@_check
def is_partly_filled(subject: Subject) -> bool:
    """a member below the filling's level is empty"""
    file = subject.file
    rows = read_table(file, "HydroDyn fillings").rows
    if not rows:
        return False
    filled = {float(word) for row in rows for word in row[1 : int(row[0]) + 1]}
    top = max(float(row[int(row[0]) + 1]) for row in rows)
    joints, members = (read_table(file, f"HydroDyn {name}") for name in ("joints", "members"))
    level = dict(zip(joints["JointID"], joints["Jointzi"], strict=True))
    ends = zip(members["MemberID"], members["MJointID1"], members["MJointID2"], strict=True)
    unfilled = ((one, other) for member, one, other in ends if member not in filled)
    return any(min(level.get(one, top), level.get(other, top)) < top for one, other in unfilled)


def _joints(deck: Deck, column: str) -> Floats:
    """A coordinate of HydroDyn's joints, if it has members."""
    hydro = deck.modules.get("HydroDyn")
    if hydro is None or not hydro.number("NMembers"):
        return np.zeros(1)
    return read_table(hydro, "HydroDyn joints")[column]


@_check
def has_members_off_axis(subject: Subject) -> bool:
    """it is not zero"""
    return np.abs(_joints(subject.use.deck, subject.key)).max() > _OFF_AXIS


@_check
def misses_members(subject: Subject) -> bool:
    """members off the axis lie outside the grid, or between points over 10 m apart"""
    axis = subject.key[-1]
    reach = np.abs(_joints(subject.use.deck, f"Joint{axis}i")).max()
    half = subject.file.number(f"{axis}_HalfWidth")
    step = half / max(subject.file.number(subject.key) - 1, 1)
    return reach > _OFF_AXIS and (reach > half or step > _COARSEST_GRID)


@_check
def ends_above_members(subject: Subject) -> bool:
    """members reach deeper"""
    deck, file = subject.use.deck, subject.file
    deepest = min(-_joints(deck, "Jointzi").min(), deck.water_depth)
    return file.is_number(subject.key) and file.number(subject.key) < 0.95 * deepest


@_check
def lacks_headings(subject: Subject) -> bool:
    """the first-order data lack headings"""
    return subject.use.waves.lacks_first_order


@_check
def has_drift(subject: Subject) -> bool:
    """HydroDyn computes drift forces"""
    return bool(set(subject.use.waves.second_order) - {"SumQTF"})


@_check
def turns_drift(subject: Subject) -> bool:
    """the data lack headings, and can be turned"""
    return subject.use.waves.is_partial(subject.key) and subject.use.waves.can_turn


@_check
def drops_drift(subject: Subject) -> bool:
    """the data lack headings, and cannot be turned"""
    return subject.use.waves.is_partial(subject.key) and not subject.use.waves.can_turn


@_check
def names_file(subject: Subject) -> bool:
    """it names a file"""
    return subject.file.text(subject.key).lower() not in ("", "0", "seastate")


@_check
def moves_lines(subject: Subject) -> bool:
    """it names a file or SeaState"""
    return subject.file.text(subject.key).lower() not in ("", "0")


@_check
def filters_axial_drag(subject: Subject) -> bool:
    """a joint's coefficients have it"""
    rows = read_table(subject.file, "HydroDyn axial coefficients").rows
    given = [
        subject.file.to_numbers(row[5:7], "AxVnCOff") for row in rows if row[4:5] in (["0"], ["1"])
    ]
    return any(len(pair) == 2 and pair[0] > 0 and pair[1] != 1 for pair in given)


@_check
def scales_buoyancy(subject: Subject) -> bool:
    """it is not 1 for a member outside the potential flow"""
    tables = {"simple": (12, 14), "depth": (13, 15), "member": (25, 29)}
    rows = (
        (read_table(subject.file, f"HydroDyn {name} coefficients").rows, at)
        for name, at in tables.items()
    )
    words = (
        word
        for table, at in rows
        for row in table
        for word in takewhile(_is_value, row[slice(*at)])
    )
    return _has_strip_members(subject.file) and any(float(word) != 1 for word in words)


def _is_value(word: str) -> bool:
    return bool(ONLY_NUMBERS.fullmatch(word))


def _has_strip_members(hydro: InputFile) -> bool:
    rows = read_table(hydro, "HydroDyn members").rows
    return any(not is_in_potential_flow(hydro, row) for row in rows)


@_check
def is_other_depth(subject: Subject) -> bool:
    """it is not the sea's, or names a file"""
    file, key = subject.file, subject.key
    return not file.is_number(key) or abs(file.number(key) - subject.use.deck.water_depth) > 0.5


@_check
def is_other_water(subject: Subject) -> bool:
    """it is not the main file's"""
    deck = subject.use.deck
    usual = deck.main.number("Gravity") if subject.key.lower() == "g" else deck.water_density
    return abs(subject.file.number(subject.key) - usual) > 0.005 * usual
