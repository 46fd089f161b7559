"""Each period's operating state, from the turbine's status or from its power and its speed."""

import unicodedata

import numpy as np
import pandas as pd

from mudline.arrays import Flags, Floats
from mudline.config.history import StatusSettings
from mudline.errors import first_few, suggest
from mudline.operating import OperatingRange
from mudline.site.columns.sheets import Findings

PRODUCING, IDLING, FAULT = range(3)
_ABOVE_CUT_IN = 2.0  # m/s, from where a turbine that runs has power.
_FEWEST, _LISTED = 20, 12
_MOST_OVERRULED, _SPARSE = 0.25, 0.5  # Shares of the rows.
_READ_AS_BLANK = {"none", "null", "na", "n/a", "nan"}


def codes_of(cells: pd.Series) -> pd.Series:
    """Without case or spaces, and with whole numbers as such. An empty cell stays one."""
    numbers, given = pd.factorize(cells)
    codes = np.array([*(code_of(each) or None for each in given), None], dtype=object)
    return pd.Series(codes[numbers], dtype="category")


def code_of(cell: object) -> str:
    text = " ".join(unicodedata.normalize("NFKC", str(cell)).split()).casefold()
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
    """Of rows in time order with a `wind_speed`, and any `status` and sign that the turbine `runs`.
    It is NaN where neither tells."""
    runs = table["runs"].to_numpy() if "runs" in table else np.full(len(table), np.nan)
    states = np.where(np.isnan(runs), np.nan, np.where(runs == 1, PRODUCING, IDLING))
    if status:
        codes = _completed(table["status"].astype("category"), status, findings)
        _check_codes(codes, status, runs, findings)
        given = _by_status(codes, status, runs, table["wind_speed"].to_numpy(), operating, findings)
        states = np.where(codes.isna(), states, given)
    elif "runs" in table:
        findings.note(
            "No status is named, so the operating state follows from the power, or without that "
            "from the pitch or the rotor speed."
        )
    else:
        findings.ask(
            "The SCADA has no power, rotor speed or pitch that is understood, so nothing shows "
            "when the turbine ran. Name one in history.columns, as in `columns: {power: P}`, or "
            "name its status, as in `status: {column: state, producing: [run]}`."
        )
    if count := int((np.isnan(states) & table["wind_speed"].notna()).sum()):
        findings.note(
            f"{count:,} rows have a wind speed, but nothing that shows whether the turbine ran. "
            "They count as gaps. If it stood then, give them a status, or its downtime is too "
            "small."
        )
    return states


def _completed(codes: pd.Series, status: StatusSettings, findings: Findings) -> pd.Series:
    """A table's reader takes `None` for an empty cell. An event log has only the changes."""
    named = map(code_of, (*status.producing, *status.idling, *status.faults))
    if blank := next((code for code in named if code in _READ_AS_BLANK), None):
        return codes.astype(object).fillna(blank).astype("category")
    given = codes.dropna()
    if 1 < len(given) < _SPARSE * len(codes) and (given != given.shift()).mean() > 0.9:
        findings.note("The status is given only when it changes, and is taken to hold until then.")
        return codes.ffill()
    return codes


def _by_status(
    codes: pd.Series,
    status: StatusSettings,
    runs: Floats,
    speed: Floats,
    operating: OperatingRange,
    findings: Findings,
) -> Floats:
    """A status of production often means only that the turbine is ready."""
    is_up, is_fault = (_among(codes, given) for given in (status.producing, status.faults))
    # A rare status that the config does not name may be one of production.
    is_up = is_up | ((runs == 1) & ~is_fault & ~_among(codes, status.idling))
    waits = (runs != 1) & np.isfinite(speed) & ~operating.covers(speed)
    stands = is_up & (runs == 0) & ~waits & ~(speed <= operating.cut_in + _ABOVE_CUT_IN)
    cause = (
        f"In {stands.sum():,} rows the status is one of production, but the power, the pitch or "
        "the rotor speed show a stop."
    )
    if stands.sum() > max(_MOST_OVERRULED * is_up.sum(), _FEWEST):
        remedy = "Put the signal that is wrong in history.ignore, or remove history.status."
        findings.ask(f"{cause} That is too many to believe both. {remedy}")
    elif stands.any():
        findings.note(f"{cause} The turbine is taken to idle in them.")
    return np.select([is_fault, is_up & ~stands & ~waits], [FAULT, PRODUCING], IDLING)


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
    if not len(counts):
        findings.ask(f"No row has a status in {column}. Name another, or remove history.status.")
    elif status.idling and others:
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
        findings.note(
            f"The turbine is taken to idle under the status {_listed(others)}, unless it shows "
            "power."
        )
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
    return first_few([f"'{code[:40]}'" for code in codes], _LISTED)
