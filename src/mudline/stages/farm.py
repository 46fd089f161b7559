"""The rule `farm`: the damage and the probability of failure of every turbine."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from mudline.results.conditions import SimulationPlan
from mudline.results.lifetime import LifetimeDamage
from mudline.results.rates import DamageRates
from mudline.results.stored import StageResult
from mudline.study.analysis.farm.turbines import assess_farm
from mudline.study.study import Study


def write_farm(
    study: Study, wakes: Path, lifetime: Path, rates: Mapping[str, Sequence[Path]], output: Path
) -> None:
    """`rates` are the damage files of each of the farm's run sets."""
    runs = {
        name: (
            SimulationPlan.read(study.paths.latest_plan(study.run_sets[name])),
            DamageRates(blocks),
        )
        for name, blocks in rates.items()
    }
    assess_farm(study, StageResult.read(wakes), LifetimeDamage.read(lifetime), runs).write(output)
