"""`mudline damage --table`: the files' own results, weighted into those of a life."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from mudline.errors import InputError

if TYPE_CHECKING:
    from mudline.loadcases.load_set import LoadRun
    from mudline.outputs.measuring import Outcome

USUAL_CYCLES = 1e7


def lifetime_rows(
    runs: Iterable["LoadRun"], outcomes: Iterable["Outcome"], years: float
) -> list[dict[str, Any]]:
    """A row for each channel and slope. All files' DELs must be for one reference cycle count."""
    totals: dict[int, dict[str, Any]] = {}
    for run, outcome in zip(runs, outcomes, strict=True):
        for place, row in enumerate(outcome.rows):
            kept = {key: value for key, value in row.items() if key not in ("file", "duration")}
            zeros = dict.fromkeys(row.keys() & {"del", "damage"}, 0.0)
            total = totals.setdefault(place, {"lifetime_years": years} | kept | zeros)
            if row["unit"] != total["unit"]:
                raise InputError(
                    f"{run.file}: '{row['channel']}' is in {row['unit']}, but in {total['unit']} "
                    "in the files before it. Name a channel that is the same in all."
                )
            times = run.events + run.seconds / row["duration"]
            if "damage" in row:
                total["damage"] += times * row["damage"]
            if "del" in row and (top := max(total["del"], row["del"])):
                powers = ((each["del"] / top) ** row["slope"] for each in (total, row))
                total["del"] = top * (next(powers) + times * next(powers)) ** (1 / row["slope"])
    return list(totals.values())
