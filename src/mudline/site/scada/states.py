"""Each period's operating state, from the turbine's status or from its power and its speed."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from mudline.arrays import Flags, Floats
from mudline.config.history import StatusSettings
from mudline.errors import suggest
from mudline.operating import OperatingRange
from mudline.site.columns.sheets import Findings

PRODUCING, IDLING, FAULT = range(3)
# A producing turbine has over these shares of the record's high power and rotor speed, and is
# pitched by less than so many degrees.
_LEAST_POWER, _LEAST_SPEED, _FEATHERING = 0.001, 0.3, 45.0
_ABOVE_CUT_IN = 2.0  # m/s, from where a turbine that runs has power.
_FEWEST, _LISTED = 20, 12


def codes_of(cells: pd.Series) -> pd.Series:
    """Without case or spaces, and with whole numbers as such. An empty cell stays one."""
    numbers, given = pd.factorize(cells)
    codes = np.array([*(code_of(each) or None for each in given), None], dtype=object)
    return pd.Series(codes[numbers], dtype="category")


def code_of(cell: object) -> str:
    text = " ".join(str(cell).split()).casefold()
    try:
        return f"{float(text.replace(',', '.')):.15g}"
    except ValueError:
        return text


def states_of(
    table: pd.DataFrame,
    status: StatusSettings | None,
    operating: OperatingRange,
    findings: Findings,
) -> Floats:
    """Of rows with a `wind_speed`, and any `status`, `power`, `rotor_speed` and `pitch`. It is NaN
    where none of them tells."""
    signs = dict(_signs(table))
    if not (status or signs):
        findings.ask(
            "The SCADA has no power, rotor speed or pitch that is understood, so nothing shows "
            "when "
            "the turbine ran. Name one in history.columns, as in `columns: {power: P}`, or name "
            "its status, as in `status: {column: state, producing: [run]}`."
        )
    runs = np.fmin.reduce(list(signs.values())) if signs else np.full(len(table), np.nan)
    by_signs = np.where(np.isnan(runs), np.nan, np.where(runs == 1, PRODUCING, IDLING))
    if not status:
        names = " and ".join(name.replace("_", " ") for name in signs)
        findings.note(f"No status is named, so the operating state follows from the {names}.")
        return by_signs
    codes, speed = table["status"].astype("category"), table["wind_speed"].to_numpy()
    is_up, is_fault = (_among(codes, given) for given in (status.producing, status.faults))
    _check_codes(codes, status, runs, findings)
    is_weak = ~(speed > operating.cut_in + _ABOVE_CUT_IN) & (list(signs) == ["power"])
    stands = (runs == 0) & ~is_weak
    waits = (runs != 1) & np.isfinite(speed) & ~operating.covers(speed)
    if count := int((is_up & stands & ~waits).sum()):
        findings.note(
            f"In {count:,} rows the status is one of production, but the power, the rotor speed or "
            "the pitch show a stop. The turbine is taken to idle in them."
        )
    states = np.select([is_fault, is_up & ~stands & ~waits], [FAULT, PRODUCING], IDLING)
    return np.where(codes.isna(), by_signs, states)


def _signs(table: pd.DataFrame) -> Iterator[tuple[str, Floats]]:
    """For each signal that varies: 1 where it shows production, 0 where not, and else NaN."""
    for name, least in (("power", _LEAST_POWER), ("rotor_speed", _LEAST_SPEED), ("pitch", 0)):
        if name not in table or not table[name].max() > table[name].min():
            continue
        values = table[name].to_numpy()
        shows = values > least * np.nanquantile(values, 0.99) if least else values < _FEATHERING
        # A pitch that never shows a stop may be in another unit, and tells nothing.
        if least or (values >= _FEATHERING).any():
            yield name, np.where(np.isnan(values), np.nan, shows)


def _among(codes: pd.Series, given: list[str]) -> Flags:
    return codes.isin([code_of(code) for code in given]).to_numpy()


def _check_codes(
    codes: pd.Series, status: StatusSettings, runs: Floats, findings: Findings
) -> None:
    counts = codes.value_counts()
    counts, column = counts[counts > 0], f"the column '{status.column}'"
    known = {code_of(code) for code in (*status.producing, *status.idling, *status.faults)}
    others = [code for code in counts.index if code not in known]
    absent = [code for code in (*status.producing, *status.faults) if code_of(code) not in counts]
    if status.idling and others:
        findings.ask(
            f"The status {_listed(others)} in {column} is not known. Add it to "
            "history.status.producing, idling or faults."
        )
    elif absent and not status.idling:
        findings.ask(
            f"history.status names '{absent[0]}', which {column} never has. "
            f"{suggest(absent[0], counts.index.tolist())[:400]} To keep a status that has yet to "
            "occur, list all others in history.status.idling."
        )
    elif others:
        findings.note(f"The turbine is taken to idle under the status {_listed(others)}.")
    shares = pd.Series(runs).groupby(codes.to_numpy(), observed=True).agg(["mean", "count"])
    for code in shares.index[(shares["mean"] > 0.5) & (shares["count"] >= _FEWEST)]:
        cause = (
            f"Under the status '{code}' the turbine produces in {shares['mean'][code]:.0%} of the "
            "rows"
        )
        if code in others:
            findings.ask(f"{cause}. Add it to history.status.producing, or else to idling.")
        elif code not in map(code_of, status.producing):
            findings.note(f"{cause}, but history.status has it idle then.")


def _listed(codes: list[str]) -> str:
    more = f" and {len(codes) - _LISTED:,} more" * (len(codes) > _LISTED)
    return ", ".join(f"'{code[:40]}'" for code in codes[:_LISTED]) + more
