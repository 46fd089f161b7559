"""What `mudline run` prints while a study runs, and at its end."""

import time
from contextlib import suppress
from typing import Any

from mudline.cli.common import duration
from mudline.errors import MudlineError
from mudline.execution.markers import is_done
from mudline.execution.progress import StoreScan
from mudline.results.verdicts import danger, shortfalls, verdict
from mudline.store.files import read_json
from mudline.study.study import Study

_DONE = {
    "site": "Read the site's record.",
    "design": "Chose the conditions and the system points.",
    "wakes": "Took the site through the wakes, and grouped the turbines.",
    "pairs": "Picked the runs for the reference solver.",
    "lifetime": "Summed the damage over the lifetime.",
    "surrogate": "Fitted the surrogate.",
    "reliability": "Computed the probabilities of failure.",
    "farm": "Gave each turbine its damage and probability.",
}
_LISTED = 5
_PAUSES = (5.0, 120.0)  # s between looks at the store, at least and at most


class Watcher:
    """Prints a line when a stage ends, and now and then how many runs are done."""

    def __init__(self, study: Study) -> None:
        self._study, self._started = study, time.monotonic()
        needs = {"wakes": study.plant, "farm": study.plant, "pairs": study.reference}
        self._waiting = [
            stage for stage in _DONE if needs.get(stage, True) and not is_done(study, stage)
        ]
        self._scan: StoreScan | None = None
        self._next_look, self._shown = 0.0, ""
        farm = sum(part.runs for part in study.farm_parts.values())
        more = f", and up to {farm:,} for the farm" if study.plant else ""
        more += f", and {study.external.runs:,} of the reference solver" if study.reference else ""
        print(f"{study.title}: {study.size()} = {study.runs:,} runs{more}", flush=True)

    def update(self) -> None:
        for stage in [own for own in self._waiting if is_done(self._study, own)]:
            self._waiting.remove(stage)
            self._say(_DONE[stage])
        now, waiting = time.monotonic(), set(self._waiting)
        is_running = waiting & {"lifetime", "farm"} and not waiting & {"design", "wakes"}
        if is_running and now >= self._next_look:
            with suppress(OSError, MudlineError):  # A job has just replaced a file.
                self._show_runs()
            pause = min(max(_PAUSES[0], (now - self._started) / 8), _PAUSES[1])
            self._next_look = now + max(pause, 20 * (time.monotonic() - now))

    def _show_runs(self) -> None:
        self._scan = self._scan or StoreScan(self._study)
        progress = self._scan.look()
        text = f"{progress.done:,} of {progress.planned:,} runs done"
        text += f", {len(progress.failures):,} failed" if progress.failures else ""
        if text != self._shown:
            self._shown = text
            self._say(
                text
                + (
                    f", about {duration(progress.seconds_left)} left."
                    if progress.seconds_left
                    else "."
                )
            )

    def _say(self, text: str) -> None:
        minutes, seconds = divmod(round(time.monotonic() - self._started), 60)
        print(f"{minutes // 60:3}:{minutes % 60:02}:{seconds:02}  {text}", flush=True)


def show_results(study: Study) -> None:
    if not is_done(study, "report"):
        return  # The user asked Snakemake for a part of the workflow.
    summary = read_json(study.folder / "summary.json")
    print()
    for warning in summary["warnings"]:
        print(f"Warning: {warning}")
    for name, detail in summary["details"].items():
        damage = detail["damage"]
        high = "unknown" if damage["high"] is None else f"{damage['high']:.3g}"
        where = "" if damage["azimuth"] is None else f" at the bearing {damage['azimuth']:.0f} deg"
        print(
            f"\n{name}: lifetime damage {damage['value']:.3g} (95%: {damage['low']:.3g} to "
            f"{high}){where}"
        )
        if facts := detail["correction"]:
            print(
                f"  the reference solver's, from {facts['runs']:,} of its runs: "
                f"{facts['factor']['value']:.3g} times the twin's, with a correlation of "
                f"{facts['correlation']:.3f}"
            )
        for model, facts in detail["models"].items():
            _show_model(model, facts, [r for r in detail["reliability"] if r["model"] == model])
    if farm := summary["farm"]:
        _show_farm(farm, summary["lifetime_years"])
    print(f"\nReport: {study.folder / 'report.html'}")


def _show_model(name: str, facts: dict[str, Any], rows: list[dict[str, Any]]) -> None:
    print(f"  {name}")
    if pf := facts.get("pf"):
        low, high = facts["interval"]
        print(f"    probability of failure  {pf:.1e} (95%: {low:.1e} to {high:.1e})")
    if rows:
        label = "by each method" if pf else "probability of failure"
        print(f"    {label:<22}  {', '.join(map(_by_method, rows))}")
    if years := facts.get("years"):
        print(f"    annual index            {verdict(years)}")


def _by_method(row: dict[str, Any]) -> str:
    if row["pf"] is not None:
        return f"{row['method']} {row['pf']:.1e}"
    words = f"below {row['bound']:.0e}" if row["status"] == "below" else row["status"]
    return f"{row['method']} {words}"


def _show_farm(farm: dict[str, Any], lifetime: float) -> None:
    turbines, worst = farm["turbines"], farm["worst"]
    print(f"\nThe above is for a turbine without wakes. The worst of the farm's {len(turbines)}:")
    for own in sorted(turbines, key=danger, reverse=True)[:_LISTED]:
        pf = "unknown" if own["pf"] is None else f"{own['pf']:.2e}"
        print(
            f"  {own['name']:<10} {own['detail']}: damage {own['damage']['value']:.3g}, or "
            f"{own['wake_factor']['value']:.2f} times that; probability {pf} ({own['source']})"
        )
    if missed := shortfalls(worst["models"], lifetime):
        print(f"  {worst['name']} misses the target ({missed}).")
