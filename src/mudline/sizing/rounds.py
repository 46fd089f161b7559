"""One step of a sizing: resize on the loads so far, and then simulate the design or check it."""

from mudline.config.sizing import MOST_CHECKS
from mudline.results.sizing import TITLES, Progress, Start, Trial
from mudline.sizing.loads import LoadModel
from mudline.sizing.outcome import outcome_of
from mudline.sizing.resizing import Candidate, Resizer
from mudline.sizing.trials import Simulation

# At this distance from a simulated design, the loads' error is far below their interval.
_SETTLED = 0.006
# A design is worth a round if it would save this share of the mass, were its loads lower than
# predicted by so many times its distance.
_WORTHWHILE, _DOUBT = 0.0075, 0.3


def advance(simulation: Simulation, start: Start, progress: Progress) -> Progress:
    """With one more round or check. After the last check it has its outcome."""
    brief, criterion, say = simulation.brief, progress.criterion, simulation.say
    shift = {name: -cut for name, cut in progress.cut.items()}
    loads, resizer = LoadModel([start.trial, *progress.rounds], criterion, shift), Resizer(brief)
    best, has_room = resizer.lightest(loads), len(progress.rounds) < brief.settings.most_rounds
    is_settled = _is_known(loads, best)
    wanted = None if is_settled else best
    if is_settled and has_room:
        bold = resizer.lightest(loads, doubt=_DOUBT)
        is_better = bold.cost < best.cost - _WORTHWHILE * best.mass / resizer.unit
        wanted = bold if is_better and not _is_known(loads, bold) else None
    if wanted and has_room:
        name = f"{TITLES[criterion]}, round {len(progress.rounds) + 1}"
        say(f"{name}: simulating {wanted.mass / 1e3:,.1f} t.")
        trial = simulation.round(wanted.design, criterion).trial(
            brief, wanted.design, is_whole=False
        )
        news = {"rounds": [*progress.rounds, trial], "news": f"{name}: {trial.in_words}."}
        return progress.model_copy(update=news)

    name = f"{TITLES[criterion]}, check on other seeds"
    say(f"{name}: simulating {best.mass / 1e3:,.1f} t.")
    assessed = simulation.check(best.design, len(progress.checks))
    check = assessed.trial(brief, best.design, is_whole=True)
    news = {"checks": [*progress.checks, check], "news": f"{name}: {check.in_words}."}
    progress = progress.model_copy(update=news)
    if best.is_feasible and check.failing(criterion) and len(progress.checks) < MOST_CHECKS:
        again = f"{progress.news} That is beyond the limit, so it is resized for both studies."
        return progress.model_copy(update={"cut": _cut(progress, best, check), "news": again})
    outcome = outcome_of(resizer, loads, best, assessed, progress, is_settled=is_settled)
    return progress.model_copy(update={"outcome": outcome})


def _is_known(loads: LoadModel, candidate: Candidate) -> bool:
    return bool(loads.distances(candidate.design, candidate.frequencies.nominal).min() <= _SETTLED)


def _cut(progress: Progress, checked: Candidate, check: Trial) -> dict[str, float]:
    """Where the check allows less, a weld is held to the mean of both bounds, and to no more than
    the check's estimate allows."""
    cut, found = dict(progress.cut), {w.name: w.allowed[progress.criterion] for w in check.welds}
    for weld, before in zip(checked.options.welds, checked.problem.allowance.value, strict=True):
        after = min(before, (before + found[weld.name].bound) / 2, found[weld.name].value)
        cut[weld.name] = cut.get(weld.name, 0.0) + float(before - after)
    return cut
