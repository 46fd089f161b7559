"""Runs that pass through the rules together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from mudline.config import Config
from mudline.config.simulator import SimulatorSettings
from mudline.identity import fingerprint
from mudline.loadcases.case import EXAMPLE
from mudline.loadcases.events import event_cases
from mudline.loadcases.load_case import LoadCase
from mudline.simulators.interface import Setup, Simulator
from mudline.simulators.kinds import capabilities_of
from mudline.study.basis.basis import Basis
from mudline.study.basis.details import Detail, has_grid, placed_sections
from mudline.study.basis.grid import Grid
from mudline.text.faults import SettingError
from mudline.turbine.scaling import NAMED, OF_A_FLOATER

# Raise it with any change to the tallies that a series gives.
TALLY_VERSION = 1
#: The places that are tallied besides the details, none of which can have such a name.
GRID, LOADS = Grid.name, "the loads"
_USUAL_LOADS = 40


@dataclass(frozen=True)
class RunSet:
    """A simulator's runs: `conditions` x the seeds of the `load_cases` x system `points`.

    The stage `chosen_by` writes its plan, which may hold fewer conditions. One that is learned has
    `cycles`, each given by its first condition. One that `is_paired` has no grid of its own: its
    plan selects single runs of the main set, and `conditions` is their number. One that `is_listed`
    has one run for each condition, whose plan gives it its load case and its weight in the life.
    For an accuracy, a plan lists its runs at any system points, and the set has room for
    `conditions` of them in each repetition.

    Its `details` are those that are counted from channels of their own. The others are interpolated
    on its `grid`.
    """

    name: str
    chosen_by: str
    basis: Basis
    setup: Setup
    simulator: Simulator
    details: list[Detail]
    load_cases: list[LoadCase]
    conditions: int
    points: int
    cycles: tuple[int, ...] = ()
    is_paired: bool = False
    is_listed: bool = False

    @cached_property
    def grid(self) -> Grid | None:
        config, settings = self.basis.config, self.setup.settings
        if not self.setup.needs_gauges:
            return None
        gauges = dict(self.simulator.gauges) or _given_sections(self.basis, settings)
        is_external = self.simulator.capabilities.is_external
        return Grid(
            gauges,
            self.basis.modelled_turbine,
            is_external,
            config.crop.seconds,
            self.renamed,
        )

    @property
    def renamed(self) -> dict[str, str]:
        """The solver's channels, by the names that the config gives them."""
        return self.setup.settings.channels if self.simulator.capabilities.is_external else {}

    def tally_keys(self, load_case: LoadCase) -> dict[str, str]:
        """What identifies each place's tally of a nominal run, in a set that makes up the life."""
        if not (self.chosen_by == "design" or self.is_listed):
            return {}
        return {name: fingerprint(key, load_case.crop) for name, key in self._tallied.items()}

    @cached_property
    def _tallied(self) -> dict[str, object]:
        channels = sorted({detail.settings.channel or "" for detail in self.details} - {""})
        asked = self.renamed, channels, self.basis.config.tables.channels
        keys = {each.name: each.count_key for each in self.counted} | {LOADS: asked}
        return {name: (TALLY_VERSION, key) for name, key in keys.items()}

    @property
    def counting_key(self) -> str:
        """Identifies all that is counted of a series which is not kept."""
        tallies = {key for case in self.load_cases for key in self.tally_keys(case).values()}
        return fingerprint(sorted(detail.count_key for detail in self.details), sorted(tallies))

    @cached_property
    def interpolated(self) -> list[Detail]:
        """The details and the welds that lie on its grid."""
        wanted = [each for each in self.basis.details if each.is_interpolated]
        wanted += self.basis.all_welds[0]
        return [detail for detail in wanted if self.grid and self.grid.holds(detail.height)]

    @property
    def counted(self) -> list[Detail | Grid]:
        """All that has cycles in the store."""
        return [*self.details, *filter(None, [self.grid])]

    @property
    def from_series(self) -> list[Detail | Grid]:
        """Those of them that are counted from the stored series."""
        return self.counted if self.grid and self.grid.are_stored else [*self.details]

    @property
    def read(self) -> list[Detail]:
        """Those whose channels a stored series must have."""
        return [*self.details, *(self.grid.sections if self.grid and self.grid.are_stored else ())]

    @property
    def histories(self) -> int:
        """About how many a run has counted, where a grid's height counts as two."""
        of_details = sum(detail.azimuths * len(detail.stresses) for detail in self.details)
        return of_details + (2 * len(self.grid.heights) if self.grid else 0)

    @property
    def tallied_histories(self) -> int:
        """About how many a nominal run has tallied."""
        if not self.tally_keys(self.load_cases[0]):
            return 0
        of_grid = 6 * len(self.grid.heights) if self.grid else 0
        return _USUAL_LOADS + of_grid + sum(detail.azimuths for detail in self.details)

    @property
    def repetitions(self) -> int:
        """Each condition's realisations, over all load cases."""
        return 1 if self.is_listed else sum(load_case.seeds for load_case in self.load_cases)

    @property
    def runs_per_condition(self) -> int:
        return 1 if self.is_paired else self.repetitions * self.points

    @property
    def runs(self) -> int:
        return self.conditions * self.runs_per_condition

    def runs_in(self, plan: Any) -> int:
        """Those of a plan's data, which may be fewer than the set has room for."""
        if "realisation" in plan:
            return int((plan["realisation"] >= 0).sum())
        return int(plan.sizes["condition"]) * self.runs_per_condition

    def room(self, cycle: int) -> int:
        """The most conditions that a `cycle` adds, which is none after the last."""
        ends = *self.cycles[1:], self.conditions
        return ends[cycle] - self.cycles[cycle] if cycle < len(self.cycles) else 0

    @property
    def channels(self) -> list[str]:
        """Those that any detail reads."""
        return sorted({name for detail in self.read for name in detail.loads.values()})

    def size(self, conditions: int | None = None) -> str:
        """Its three counts, in words. Learning may have stopped at fewer `conditions`."""
        if self.is_listed:
            return (
                f"{self.conditions:,} {'file' if self.conditions == 1 else 'files'} of a load set"
            )
        if accuracy := self.basis.config.design.accuracy:
            return f"up to {self.runs:,} runs for an accuracy of ±{100 * accuracy:g}%"
        first, *others = self.load_cases
        counts = conditions or self.conditions, first.seeds, self.points
        names = "condition", "seed", "system point"
        words = [f"{n} {name}{'s' * (n != 1)}" for n, name in zip(counts, names, strict=True)]
        if more := "".join(f" + {other.seeds} for {other.name}" for other in others):
            words[1] = f"({words[1]}{more})"
        return "up to " * bool(self.cycles and not conditions) + " x ".join(words)


def further_variables(config: Config, values: Sequence[float], is_paired: bool) -> dict[str, Any]:
    """What the `values` of `design.variables` add to a case."""
    given, scales = config.design.variables, dict[str, float]()
    is_built_in = not capabilities_of(config.simulator).is_external
    for (name, variable), value in zip(given.items(), values, strict=True):
        usual = variable.scales or [name] * (is_built_in and name in NAMED)
        if is_paired:
            usual = variable.reference_scales or [name] * (usual == [name] and name in OF_A_FLOATER)
        for target in usual:
            scales[target] = scales.get(target, 1.0) * value
    return {"variables": dict(zip(given, values, strict=True)), "scales": scales}


def for_details(setup: Setup, basis: Basis, details: list[Detail]) -> Setup:
    """With the channels, the sections and the gauges that are needed, and cases for checks."""
    config, settings = basis.config, setup.settings
    spans = [variable.range for variable in config.design.variables.values()]
    ends = ([span[end] for span in spans] for end in (0, 1))
    examples = [replace(EXAMPLE, **further_variables(config, at, bool(setup.twin))) for at in ends]
    for case in event_cases(config, config.events) if config.events and not setup.twin else ():
        manoeuvre: dict[str, Any] = {"event_time": case.event_time, "pitch_rate": case.pitch_rate}
        event = replace(examples[0], event=case.event, state=case.state, duration=case.duration)
        examples.append(replace(event, **manoeuvre))
    water: dict[str, Any] = dict.fromkeys(basis.site.water_variables, 0.0)
    channels = [detail.sources[name] for detail in details for name in detail.required]
    # A reference solver is spared the gauges that only a later weld might need.
    is_used = config.fatigue.welds or any(detail.is_interpolated for detail in basis.details)
    needs_gauges = bool(is_used if setup.twin else has_grid(config))
    if needs_gauges and not capabilities_of(settings).places_gauges:
        moments = (f"{name}_m{axis}" for name in _given_sections(basis, settings) for axis in "xy")
        channels += [settings.channels.get(name, name) for name in moments]
    return replace(
        setup,
        channels=tuple(channels),
        sections=placed_sections(details),
        examples=tuple(replace(example, **water) for example in examples),
        needs_gauges=needs_gauges,
        tabulated=tuple(config.tables.channels),
    )


def _given_sections(basis: Basis, settings: SimulatorSettings) -> dict[str, float]:
    """Those of a solver that does not place gauges, lowest first and one at each height."""
    known = basis.described.sections if basis.described else {}
    places = ((str(each.settings.section), each.settings.height) for each in basis.details)
    of_details = {name: known.get(name) if z is None else z for name, z in places}
    of_details |= {name: z for name, z in known.items() if f"{name}_my" in settings.channels}
    by_height = {z: name for name, z in (settings.sections or of_details).items() if z is not None}
    if len(by_height) < 2:
        block = "simulator" if settings is basis.config.simulator else "reference.simulator"
        raise SettingError(
            ("fatigue", "welds"),
            "they lie between your solver's sections, and fewer than two are known. Give their "
            f"heights in {block}.sections, as in {{mudline: -30, tower_base: 15}}.",
        )
    return {by_height[height]: height for height in sorted(by_height)}
