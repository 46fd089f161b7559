"""All measurements in turn: what each tells, and what the model cannot explain."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from mudline.history.damage.consumption import Consumption
from mudline.history.damage.ledger import Ledger
from mudline.history.record import settings_of
from mudline.history.updating.gauges import (
    Comparison,
    compare,
    moment_per_unit,
    nearest_place,
    side_of,
)
from mudline.history.updating.modes import Evidence, Modes
from mudline.history.updating.posterior import interval_of
from mudline.history.updating.systems import Systems
from mudline.results.history import Measurement, Update
from mudline.study.study import Study

_FEWEST_SAMPLES = 100
_IN_IDLING = " Loads while idling follow the damping, which design.variables may let vary."
_TO_VARY = {
    "frequency": "That takes soil springs, and design.system_points above 1",
    "damping": "That takes `damping` under design.variables and under reliability.variables",
}


class Measured:
    """Updates the `systems` with the history's measurements. The modes come first, as the soil that
    they show has a part in what a gauge sees."""

    def __init__(
        self,
        study: Study,
        systems: Systems,
        ledger: Ledger,
        places: Sequence[Consumption],
    ) -> None:
        self._study, self._systems, self._places = study, systems, places
        self.comparisons, self.warnings = dict[str, Comparison](), list[str]()
        self._taken: list[tuple[Evidence, bool]] = []
        settings = settings_of(study.config)
        if settings.frequencies or settings.damping:
            for evidence in Modes(study, systems).evidence():
                self._take(evidence)
        systems.settle()
        for evidence in self._of_gauges(ledger):
            self._take(evidence)
        if (count := systems.posterior.effective_samples) < _FEWEST_SAMPLES:
            self.warnings.append(
                f"The measurements leave only {count:.0f} effective samples of the posterior, so "
                "its intervals are rough. Check that their errors are not too small."
            )

    @property
    def measurements(self) -> list[Measurement]:
        posterior, found = self._systems.posterior, []
        for evidence, is_used in self._taken:
            shown = np.exp if evidence.is_logarithm else np.asarray
            measured = float(shown(evidence.measured))
            error = math.hypot(evidence.std, evidence.shared)
            found.append(
                Measurement(
                    name=evidence.name,
                    unit=evidence.unit,
                    measured=measured,
                    std=error * (measured if evidence.is_logarithm else 1.0),
                    prior=interval_of(shown(evidence.predicted), posterior.prior),
                    posterior=interval_of(shown(evidence.predicted), posterior.weights),
                    used=is_used,
                )
            )
        return found

    def updates(self, governing: Consumption) -> list[Update]:
        """Of each variable that was informed, and of what they do to the `governing` damage."""
        posterior = self._systems.posterior
        samples = {
            name: posterior.column(name) for name in posterior.names if name in posterior.informed
        }
        if samples:
            levels = self._systems.levels(governing, as_measured=True)
            grid = np.linspace(levels.min(), levels.max(), 50)
            damage = governing.as_built(governing.now, grid)[:, 0]
            samples["consumed"] = np.exp(np.interp(levels, grid, np.log(damage.clip(1e-300))))
        return [
            Update(
                name=name,
                prior=interval_of(values, posterior.prior),
                posterior=interval_of(values, posterior.weights),
            )
            for name, values in samples.items()
        ]

    def _of_gauges(self, ledger: Ledger) -> Iterator[Evidence]:
        details = [each.place for each in self._places]
        for number, gauge in enumerate(settings_of(self._study.config).gauges):
            near = self._places[nearest_place(gauge, details)]
            stored = ledger.periods.record.data[f"gauge_{number}"]
            loads = stored.data * moment_per_unit(self._study, gauge, near.place, stored.units)
            factor = near.account.anchor ** (1 / near.slope)
            # Both states share the error of the gauge's calibration.
            shared, variables = (f"gauge {number}", gauge.error), sorted(self._systems.gauged)
            for title, found in compare(
                gauge, loads, ledger, len(details) + number, factor
            ).items():
                name = title + f" ({number + 1})" * (title in self.comparisons)
                self.comparisons[name], self.warnings = found, self.warnings + found.notes
                predicted, error = self._systems.at_gauge(near, side_of(gauge), found.seconds)
                measured = found.log_ratio, math.hypot(found.error, error)
                yield Evidence(
                    name, "1", *measured, *shared, predicted, variables, True, found.doubt
                )

    def _take(self, evidence: Evidence) -> None:
        posterior, kind = self._systems.posterior, evidence.kind.split()[0]
        shown = np.exp if evidence.is_logarithm else np.asarray
        measured = f"{shown(evidence.measured):.4g}"
        expected = interval_of(shown(evidence.predicted), posterior.weights)
        is_telling = any(kind != "damping" or self._sets_damping(n) for n in evidence.variables)
        values = evidence.predicted, evidence.measured, evidence.std
        is_used = is_telling and not evidence.doubt
        is_used = is_used and posterior.update(
            *values, (evidence.kind, evidence.shared), evidence.variables
        )
        if not is_telling:
            self.warnings.append(
                f"The measured {evidence.name} is {measured}, and the model's is "
                f"{expected.value:.4g}. It updates nothing, as no system variable changes it. "
                f"{_TO_VARY[kind]}."
            )
        elif not is_used:
            what = "It is" if kind != "gauge" else "Its loads over the nominal system's are"
            cause = evidence.doubt or (
                f"{what} {measured}, where the model expects {expected.low:.4g} to "
                f"{expected.high:.4g}. If it is right, the damage that is given here is wrong."
            )
            cause += _IN_IDLING * ("while idling" in evidence.name and not evidence.doubt)
            self.warnings.append(
                f"The model cannot explain the {evidence.name}, and is not updated by it. {cause} "
                "Check the measurement and its unit, and then the model and its distributions."
            )
        self._taken.append((evidence, is_used))

    def _sets_damping(self, name: str) -> bool:
        """Soil changes a mode's damping a little, but that alone must not explain a measured
        one."""
        variable = self._study.config.design.variables.get(name)
        return bool(variable and "damp" in " ".join([name, *variable.scales]))
