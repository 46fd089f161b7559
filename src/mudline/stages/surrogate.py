"""The rule `surrogate`: log damage over the system variables."""

from pathlib import Path

from mudline.results.lifetime import LifetimeDamage
from mudline.study.analysis.surrogate import system_surrogates
from mudline.study.study import Study


def write_surrogate(study: Study, lifetime: Path, output: Path) -> None:
    system_surrogates(study, LifetimeDamage.read(lifetime)).write(output)
