"""The rule `reliability`: the probability of failure of each detail."""

from pathlib import Path

from mudline.results.lifetime import LifetimeDamage
from mudline.results.reliability import SystemSurrogates
from mudline.study.analysis.assessment import assess_details
from mudline.study.study import Study


def write_reliability(study: Study, lifetime: Path, surrogates: Path, output: Path) -> None:
    inputs = LifetimeDamage.read(lifetime), SystemSurrogates.read(surrogates)
    assess_details(study, *inputs).write(output, settings=study.settings["reliability"])
