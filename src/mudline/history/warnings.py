"""What a history assumes or leaves out, and where the design basis differs from the service."""

from collections.abc import Iterator, Mapping, Sequence

from mudline.errors import first_few
from mudline.history.damage.accounts import FILLED
from mudline.history.damage.consumption import Consumption
from mudline.history.damage.ledger import Ledger
from mudline.loadcases.names import title_of
from mudline.results.history import DetailHistory, HistorySummary
from mudline.study.study import Study

_NOTABLE, _WIDEST_GAP, _FAR, _UNLIKE = 0.02, 0.15, 0.05, 0.3


def history_warnings(
    study: Study,
    summary: HistorySummary,
    ledger: Ledger,
    governing: Consumption,
    places: Mapping[str, DetailHistory],
) -> Iterator[str]:
    config, coverage, own = study.config, summary.coverage, places[summary.governing]
    if abs(coverage.downtime - config.operation.downtime) > _NOTABLE / 2:
        yield (
            f"The turbine was down for {coverage.downtime:.1%} of the time in its operating range. "
            "The history allows for that, but the lifetime damage, the utilisations and the "
            f"design's reliability take {config.operation.downtime:.1%}. To make them agree, set "
            f"operation.downtime: {coverage.downtime:.2f}"
        )
    if coverage.recorded < 0.9995:
        shares = {
            "in gaps": coverage.gaps,
            "before it": coverage.before,
            "after it": coverage.after,
        }
        where = " and ".join(
            f"{share:.1%} {words}" for words, share in shares.items() if share >= 0.0005
        )
        yield (
            f"The SCADA has {coverage.recorded:.1%} of the service. The rest ({where}) is filled "
            f"from the site's climate with the record's downtime, and does "
            f"{own.parts[FILLED] / (own.consumed.value or 1.0):.0%} of the damage of "
            f"{summary.governing}."
        )
    if (gaps := ledger.periods.in_gaps.sum() / ledger.periods.seconds.sum()) > _NOTABLE / 2:
        yield (
            "A turbine often logs nothing because it is down. If it was in all gaps, its downtime "
            f"is {(coverage.downtime + gaps) / (1 + gaps):.1%}, and the damage of "
            f"{summary.governing} is at least {governing.account.if_down:.2f} times that which is "
            "given. Rows with a status alone settle it."
        )
    if abs((ratio := governing.account.errors.over_climate) - 1) > _UNLIKE:
        yield (
            f"The record does {ratio:.2f} times the damage that the site's climate does in the "
            "same months with the same downtime. Gaps and the future rest on that climate. Check "
            "the SCADA's wind, turbulence and north against the site's."
        )
    if ledger.climate.is_turned:
        yield "The site has one wind direction, so the gaps and the future take the record's."
    if (years := coverage.recorded * summary.years) < 0.9:
        yield (
            f"The record has only {365.25 * years:.0f} days. Its downtime, its starts and stops "
            "and its long cycles stand for all other time, which they may not do well."
        )
    if (beyond := max(ledger.beyond)) > _FAR:
        state = "idling" if ledger.beyond[1] == beyond else "producing"
        yield (
            f"About {beyond:.0%} of the damage while {state} is done in rougher weather than any "
            "run has, and is extrapolated. Check that the site's record suits the turbine, or "
            f"{config.design.for_more_conditions}."
        )
    yield from _of_events(summary, ledger)
    for doubt in ledger.long_cycles.warnings([governing.place]):
        yield doubt.replace(
            "are not counted.", "take the share that they have in the study, if any."
        )
    if config.farm:
        yield (
            "The history has the SCADA's own wind, but the climate for its gaps and its future has "
            "no wakes."
        )
    if config.simulator.facing is not None:
        yield "The history takes the structure to respond alike to wind from any direction."
    if summary.years >= summary.wanted_years:
        yield (
            f"The turbine has served {summary.years:.1f} years, which is its wanted life or more, "
            "so the plan covers only the next year. Set history.years."
        )
    if repaired := [name for name, place in places.items() if place.repaired]:
        yield (
            f"A repair is taken to renew the whole weld, as at {_listed(repaired)}. If only the "
            "crack was mended, the rest of the weld keeps its damage: leave the repair out to see "
            "that."
        )
    yield from _of_plan(summary, places)


def _of_events(summary: HistorySummary, ledger: Ledger) -> Iterator[str]:
    coverage = summary.coverage
    if not ledger.events:
        yield (
            f"The record's {coverage.starts:,} starts and "
            f"{coverage.stops + coverage.emergency_stops:,} stops add no damage, as the study has "
            "no runs of them. Set operation.events: true."
        )
        return
    for kind in ledger.events.missing:
        yield (
            f"{title_of(kind)}: the record has some, but the study has no run of one. See "
            "operation.events."
        )


def _of_plan(summary: HistorySummary, places: Mapping[str, DetailHistory]) -> Iterator[str]:
    gaps = {
        name: place.reliability.calibration.gap
        for name, place in places.items()
        if place.reliability
    }
    if summary.plan is None:
        yield (
            "There is no inspection plan. It takes a weld or a section, and a reliability model "
            "with a random critical damage or endurance."
        )
    elif without := [name for name in places if name not in gaps]:
        yield (f"The plan leaves out {_listed(without)}: a channel has no crack model.")
    if wide := [name for name, gap in gaps.items() if gap > _WIDEST_GAP]:
        yield (
            f"The crack growth model's annual reliability index is up to {max(gaps.values()):.2f} "
            f"from the S-N model's at {_listed(wide)}. Compare the two before you rely on the plan "
            "there."
        )
    if summary.cannot_hold:
        yield (
            f"Not even a new weld each year holds the target at {_listed(summary.cannot_hold)}. "
            "The stress there must be lowered."
        )


def _listed(names: Sequence[str]) -> str:
    return first_few(names, 4)
