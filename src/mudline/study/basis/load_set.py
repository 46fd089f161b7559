"""The load set that a config names."""

from functools import lru_cache
from pathlib import Path

from mudline.config import Config
from mudline.errors import InputError
from mudline.identity import fingerprint
from mudline.loadcases.load_case import LoadCase, OperatingState
from mudline.loadcases.load_set import LoadRun, LoadSet, read_load_set
from mudline.loadcases.names import INITIAL, LONG_CYCLES
from mudline.simulators.load_set import stamp_of
from mudline.simulators.programs import digest
from mudline.study.basis.inputs import ChangedInputError, Inputs
from mudline.units import YEAR


def load_set_of(config: Config, inputs: Inputs) -> LoadSet:
    """As the table was when the study started. No run's file is looked at."""
    path = Path(str(config.simulator.table))
    if not any(row["file"] == str(path) and row["sha256"] == digest(path) for row in inputs):
        raise ChangedInputError(path)
    return _read(path, digest(path), config.fatigue.lifetime_years, config.simulator.covers)


@lru_cache(maxsize=4)
def _read(path: Path, content: str, years: float, covers: float) -> LoadSet:
    return read_load_set(path, years, covers=covers, check_files=False)


def check_load_set(config: Config) -> str:
    """Refuse a faulty table, and return what identifies the present state of all its files."""
    path, years = Path(str(config.simulator.table)), config.fatigue.lifetime_years
    rows = weighted(read_load_set(path, years, covers=config.simulator.covers))
    if row := next((row for row in rows if row.load_case in (LONG_CYCLES, INITIAL)), None):
        cause = f"the results keep the name {row.load_case} for themselves"
        raise InputError(f"{path}, line {row.line}: {cause}. Give the load case another.")
    return fingerprint([stamp_of(row, config.crop.seconds) for row in rows])


def weighted(load_set: LoadSet) -> tuple[LoadRun, ...]:
    """The rows that have a part in the life."""
    return tuple(row for row in load_set.rows if row.seconds or row.events)


def listed_cases(rows: tuple[LoadRun, ...], years: float) -> list[LoadCase]:
    """Their files are cut as they are read, and may have any length."""
    shares = dict.fromkeys((row.load_case for row in rows), 0.0)
    for row in rows:
        shares[row.load_case] += row.seconds / (years * YEAR)
    state = OperatingState.PRODUCING
    return [LoadCase(name, state, share, 1, 0.0, 0.0) for name, share in shares.items()]
