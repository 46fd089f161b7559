"""For one shape, the walls that each can may have, and what each pair of them does to a weld."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.config.welds import WeldsSettings
from mudline.results.sizing import CanSize, Design, Shape
from mudline.sizing.brief import Brief
from mudline.sizing.rules import Rules
from mudline.sizing.search import OF_SIZES, penalty
from mudline.structure.cans import CLOSE, Can, cans_of, joint_at
from mudline.structure.welds import LARGEST_STEP
from mudline.study.basis.structure.welds import WeldMaker, welds_of

_NONE = -1.0  # An excess where a constraint does not hold.


class Options:
    """After the `cans` comes one more, with a single option. It stands for all that is kept above.

    `walls` (can, option) are padded with each can's last, beyond its `counts`. The `excess` of each
    constraint is a logarithm, over (can, option), or for the step over pairs like the `stress` of
    `Problem`. Each of the `welds` has the `cans_at` it.
    """

    def __init__(self, brief: Brief, rules: Rules, shape: Shape) -> None:
        self.shape, self.cans = shape, brief.cans_in(shape)
        self.is_fixed = [brief.is_fixed(can, rules) for can in self.cans]
        lists = [
            [can.walls[0]] if is_fixed else rules.plates_of(can)
            for can, is_fixed in zip(self.cans, self.is_fixed, strict=True)
        ]
        lists.append(lists[-1][:1])
        self.counts = np.array(list(map(len, lists)))
        self.walls = np.array([np.pad(w, (0, self.counts.max() - len(w)), "edge") for w in lists])
        volumes = [_volumes(can, walls) for can, walls in zip(self.cans, self.walls, strict=False)]
        self.mass = brief.structure.density * np.array([*volumes, 0 * self.walls[-1]])
        self.excess = self._of_sizes(brief, rules)
        self.step_penalties = penalty(self.excess["step"], OF_SIZES)
        self._find_welds(brief)

    def design(self, choice: Indices) -> Design:
        return Design(
            self.shape, tuple(self.walls[np.arange(len(self.cans)), choice[:-1]].tolist())
        )

    def nearest(self, cans: Sequence[CanSize]) -> Indices:
        """The choice that is nearest to the walls of these `cans`, which may be another shape's."""
        own, given = ([can.top for can in each] for each in (self.cans, cans))
        walls = np.append(np.interp(own, given, [can.wall for can in cans]), 0.0)
        return np.abs(self.walls - walls[:, None]).argmin(axis=1)

    def _of_sizes(self, brief: Brief, rules: Rules) -> dict[str, Floats]:
        """A fixed can must keep its floor, but is taken as it is otherwise."""
        floor, slenderness = np.full((2, *self.walls.shape), _NONE)
        base = brief.turbine.tower.height[0]
        for i, (can, walls) in enumerate(zip(self.cans, self.walls, strict=False)):
            floor[i] = np.log(max(rules.floor_of(can), 1e-9) / walls)
            limit = rules.slenderness.pile if can.bottom < base - CLOSE else rules.slenderness.tower
            if not (self.is_fixed[i] or "slenderness" in rules.lifted):
                slenderness[i] = np.log(max(can.diameters) / walls / limit)
        lower, upper = self.walls[:-1, :, None], self.walls[1:, None, :]
        thin, thick = np.minimum(lower, upper), np.maximum(lower, upper)
        step = np.log(thick / np.minimum(thin + rules.step, LARGEST_STEP * thin))
        is_held = [not all(self.is_fixed[i : i + 2]) for i in range(len(self.cans) - 1)] + [False]
        step[~np.array(is_held) | ("step" in rules.lifted)] = _NONE
        return {"floor": floor, "slenderness": slenderness, "step": step}

    def _find_welds(self, brief: Brief) -> None:
        design = Design(self.shape, tuple(can.walls[0] for can in self.cans))
        config, turbine = brief.config_of(design), brief.turbine_of(design)
        maker = WeldMaker(config, config.fatigue.welds or WeldsSettings(), turbine)
        self.welds, stack, size = (
            brief.checked(welds_of(config, turbine)[0]),
            cans_of(turbine.tubes),
            self.counts.max(),
        )
        self.cans_at, places = list[list[int]](), []
        self.stress = np.empty((len(self.welds), size, size), np.float32)
        for weld, stress in zip(self.welds, self.stress, strict=True):
            joint = joint_at(stack, weld.height)
            cans = [
                i
                for i, can in enumerate(self.cans)
                if can.bottom - CLOSE <= weld.height <= can.top + CLOSE
                and can.top > turbine.toe + CLOSE
            ]
            lower, upper = (np.array([[wall]]) for wall in joint.walls)
            is_under_kept = self.cans[-1].top - CLOSE <= weld.height < stack[-1].top - CLOSE
            if cans:
                lower = self.walls[cans[0], :, None]
                upper = self.walls[cans[1], None] if cans[1:] else upper if is_under_kept else lower
            stress[:] = np.log(maker.stresses(weld, joint, (lower, upper)))
            self.cans_at.append(cans)
            places.append(cans[0] if cans else len(self.cans) - 1)
        self.places = np.array(places)
        self.free = np.array([any(not self.is_fixed[i] for i in at) for at in self.cans_at])


def _volumes(can: Can, walls: Floats) -> list[float]:
    """A volume is quadratic in the wall."""
    known = [0.0, 0.1, 0.2]
    volumes = [replace(can, walls=(wall, wall)).volume for wall in known]
    return np.polyval(np.polyfit(known, volumes, 2), walls).tolist()
