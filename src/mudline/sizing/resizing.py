"""The lightest design under a model of the loads, and what holds it there. It takes no run."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial

import numpy as np

from mudline.arrays import Indices
from mudline.errors import InputError
from mudline.results.sizing import CONSTRAINTS, Binding, Design, FirstFrequencies, Shape
from mudline.sizing.brief import Brief
from mudline.sizing.loads import LoadModel, tilt_weights
from mudline.sizing.options import Options
from mudline.sizing.rules import Rules
from mudline.sizing.search import OF_SIZES, Problem, is_broken, penalty
from mudline.sizing.stiffness import Vibration

_SEARCHES, _MOST_STEPS = 2, 12
_USUAL_SLENDERNESS = 100.0
_OF_FREQUENCY = "fatigue", "lowest_frequency", "highest_frequency"


@dataclass(frozen=True)
class Candidate:
    """A `design` with its own `frequencies`, and the `problem` in which it is that `choice`."""

    design: Design
    frequencies: FirstFrequencies
    options: Options
    problem: Problem
    choice: Indices

    @property
    def cost(self) -> float:
        return float(self.problem.cost(self.choice))

    @property
    def mass(self) -> float:
        return float(self.options.mass[np.arange(len(self.choice)), self.choice].sum())

    @property
    def is_feasible(self) -> bool:
        return not self.broken

    @property
    def broken(self) -> dict[str, np.ndarray]:
        found = self.excess(self.choice)
        return {name: values for name, values in found.items() if is_broken(values).any()}

    @property
    def broken_welds(self) -> set[str]:
        pairs = zip(self.options.welds, self.problem.weld_excess(self.choice), strict=True)
        return {weld.name for weld, excess in pairs if is_broken(excess)}

    def excess(self, choice: Indices) -> dict[str, np.ndarray]:
        """That of each constraint for a nearby `choice`, by weld or by can."""
        cans, excess = np.arange(len(choice)), self.options.excess
        low, high = self.problem.frequency_excess(choice)
        found = {"fatigue": self.problem.weld_excess(choice)}
        found |= {"lowest_frequency": low, "highest_frequency": high}
        found |= {name: excess[name][cans, choice] for name in ("floor", "slenderness")}
        found["step"] = excess["step"][cans[:-1], choice[:-1], choice[1:]]
        return found

    def thinner(self, can: int) -> Indices:
        """The choice with that can's next thinner plate, if it has one."""
        return np.maximum(self.choice - (np.arange(len(self.choice)) == can), 0)

    def binding(self, can: int) -> Binding:
        if not self.choice[can]:
            return Binding(constraints=["fixed" if self.options.is_fixed[can] else "plates"])
        before, after = self.excess(self.choice), self.excess(self.thinner(can))
        names = [n for n, x in after.items() if (is_broken(x) & (x > before[n] + 1e-7)).any()]
        if not names:  # The exact frequency has ruled that plate out, by a hair.
            names = [max(_OF_FREQUENCY, key=lambda name: np.max(after[name]))]
        is_own = np.array([can in cans for cans in self.options.cans_at])
        is_remote = not is_broken(after["fatigue"][is_own]).any()
        if "fatigue" not in names or (is_remote and names[1:]):
            return Binding(constraints=[name for name in names if name != "fatigue"])
        worst = np.where(is_own | is_remote, after["fatigue"], -np.inf).argmax()
        is_remote = not is_own[worst]
        return Binding(constraints=names, weld=self.options.welds[worst].name, is_remote=is_remote)

    @property
    def bindings(self) -> list[Binding]:
        return list(map(self.binding, range(len(self.design.walls))))


class Resizer:
    """It keeps what it has worked out of the `brief`'s shapes and designs."""

    def __init__(self, brief: Brief) -> None:
        self._brief, soils = brief, brief.study.config.design.soil_range
        self._options = lru_cache(maxsize=2)(partial(Options, brief))
        self._vibration = lru_cache(maxsize=16)(lambda d: Vibration(brief.turbine_of(d), soils))
        walls = tuple(max(can.diameters) / _USUAL_SLENDERNESS for can in brief.cans)
        #: The mass (kg) that costs 1. It does not depend on the walls that the study starts with.
        self.unit = brief.mass_of(Design(brief.shape, walls))

    def lightest(
        self,
        loads: LoadModel,
        shapes: Iterable[Shape] | None = None,
        *,
        doubt: float = 0.0,
        rules: Rules | None = None,
    ) -> Candidate:
        """Or else the nearest to the constraints. `LoadModel.allowance` explains the `doubt`."""
        rules = rules or self._brief.rules
        found = (self._in(shape, loads, doubt, rules) for shape in shapes or self._brief.shapes)
        return min(found, key=lambda candidate: candidate.cost)

    def conflict(self, loads: LoadModel) -> list[str]:
        """Constraints that no design meets together, and of which none can be spared. Each in turn
        is lifted, and stays so if there is still no design (Chinneck's deletion filter)."""
        rules, needed = self._brief.rules, []
        for name in reversed(CONSTRAINTS):
            fewer = rules.without(name)
            found = (self._in(shape, loads, 0.0, fewer) for shape in self._brief.shapes)
            if any(candidate.is_feasible for candidate in found):
                needed.append(name)
            else:
                rules = fewer
        return needed[::-1]

    def _in(self, shape: Shape, loads: LoadModel, doubt: float, rules: Rules) -> Candidate:
        """Each step starts from the exact frequencies of the design before it. The first steps
        search everywhere, and the later ones only mend what the frequencies' model has missed."""
        options = self._options(rules, shape)
        judge = cache(lambda choice: self._judge(options, np.array(choice), loads, doubt, rules))
        alike = [trial for trial in loads.trials if trial.design.shape == shape]
        seen = [judge(tuple(options.nearest(trial.cans))) for trial in alike or loads.trials[-1:]]
        present = min(seen, key=lambda candidate: candidate.cost)
        for step in range(_MOST_STEPS):
            search = present.problem.lightest if step < _SEARCHES else present.problem.improved
            choice, last = search(present.choice), present
            while (choice != last.choice).any():
                try:
                    present = judge(tuple(choice))
                    break
                except InputError:  # So thin a structure does not stand, or the soil gives way.
                    choice = last.choice + np.fix((choice - last.choice) / 2).astype(int)
            if any(present is each for each in seen):
                break
            seen.append(present)
        best = min(seen, key=lambda candidate: candidate.cost)
        for can in range(len(options.cans)):  # Steps that went in a circle may have left slack.
            if best.problem.cost(choice := best.thinner(can)) < best.cost:
                with suppress(InputError):
                    best = min(best, judge(tuple(choice)), key=lambda candidate: candidate.cost)
        return best

    def _judge(
        self, options: Options, choice: Indices, loads: LoadModel, doubt: float, rules: Rules
    ) -> Candidate:
        design, steel = options.design(choice), self._brief.structure
        found = (vibration := self._vibration(design)).frequencies
        changes = [
            vibration.changes(can, walls, steel.density, steel.youngs_modulus)
            for can, walls in zip(self._brief.cans_of(design), options.walls, strict=False)
        ]
        names, excess = [weld.name for weld in options.welds], options.excess
        allowance = loads.allowance(names, design, found.nominal, doubt)
        if "fatigue" in rules.lifted:
            allowance = replace(allowance, value=allowance.value + 1e3)
        low, high = max(rules.window[0], 1e-9), min(rules.window[1], 1e9)
        of_sizes = penalty(excess["floor"], OF_SIZES) + penalty(excess["slenderness"], OF_SIZES)
        weights = np.append(tilt_weights([can.top for can in options.cans]), 0.0)
        own = options.walls[np.arange(len(choice)), choice]
        problem = Problem(
            counts=options.counts,
            mass=options.mass / self.unit + of_sizes,
            steps=options.step_penalties,
            stiffness=np.array([*changes, 0 * options.walls[-1]]),
            tilt=weights[:, None] * np.log(options.walls / own[:, None]),
            window=(math.log(low / found.lowest), math.log(high / found.highest)),
            places=options.places,
            stress=options.stress,
            free=options.free,
            allowance=allowance,
        )
        return Candidate(design, found, options, problem, choice)
