"""What is to be sized: a study's cans, the shapes that they may take, and the constraints."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path

from mudline.config import Config
from mudline.config.structure import CanSettings, StructureSettings
from mudline.errors import InputError, suggest
from mudline.results.sizing import CanSize, Design, Shape
from mudline.simulators.builtin.support.kinds import support_of
from mudline.simulators.kinds import capabilities_of
from mudline.sizing.rules import Rules
from mudline.sizing.shapes import own_cans, widest, with_diameter, with_toe
from mudline.structure.cans import CLOSE, Can
from mudline.structure.vibration import rotor_frequencies
from mudline.study.basis.config_errors import ConfigErrors
from mudline.study.basis.details import Detail
from mudline.study.basis.structure.tables import Remarks, read_cans, read_floors
from mudline.study.basis.turbines import turbine_of
from mudline.study.study import Study
from mudline.text.documents import refuse
from mudline.text.faults import SettingError
from mudline.turbine import Turbine

MAX_SIZED = 200


class Brief:
    """Making one checks all that can be checked without a run. `cans` are the study's own, from
    the lowest up, and `notes` say what was assumed."""

    def __init__(self, study: Study) -> None:
        refuse(list(_obstacles(study.config, study.outline.floats)))
        self.study, self.settings, self.notes = study, study.config.sizing, list[str]()
        self.turbine, found = study.modelled_turbine, ConfigErrors(study.config)
        self.structure, self.cans = self._start()
        self.rules = self._rules(found)
        self.shape = Shape(widest(self.cans), round(self.turbine.foot - self.turbine.toe, 6))
        options = self.settings.diameters, self.settings.embedded_lengths
        lists = (given or [own] for given, own in zip(options, self.shape, strict=True))
        self.shapes = [Shape(*sizes) for sizes in product(*lists)]
        found.add(self._faults())
        found.stop_if_any()
        for shape in self.shapes:
            with found.noting():
                self._try(shape)
            found.stop_if_any()

    @property
    def start(self) -> Design:
        return Design(self.shape, tuple(can.walls[0] for can in self.cans))

    def is_fixed(self, can: Can, rules: Rules | None = None) -> bool:
        """A can below springs at the mudline is not modelled, so nothing says what it needs."""
        return (rules or self.rules).is_fixed(can) or self._is_unmodelled(can)

    def checked(self, welds: Sequence[Detail]) -> list[Detail]:
        """Those that are not exempt."""
        spans = [(span.bottom - CLOSE, span.top + CLOSE) for span in self.settings.exempt]
        return [weld for weld in welds if not any(a <= weld.height <= b for a, b in spans)]

    def cans_in(self, shape: Shape) -> list[Can]:
        """With the study's own walls."""
        cans = self.cans
        if shape.diameter != self.shape.diameter:
            free = next((i for i, can in enumerate(cans) if self.is_fixed(can)), len(cans))
            cans = [*with_diameter(cans[:free], shape.diameter), *cans[free:]]
        if shape.embedded_length != self.shape.embedded_length:
            cans = with_toe(cans, round(self.turbine.foot - shape.embedded_length, 6))
        return cans

    def cans_of(self, design: Design) -> list[Can]:
        pairs = zip(self.cans_in(design.shape), design.walls, strict=True)
        return [replace(can, walls=(wall, wall)) for can, wall in pairs]

    def mass_of(self, design: Design) -> float:
        """That of its cans (kg)."""
        return self.structure.density * sum(can.volume for can in self.cans_of(design))

    def config_of(self, design: Design) -> Config:
        """The study's for that design: without a reference solver, and with the welds alone.
        Learned conditions take their weights from a detail, so such a study keeps its details."""
        config = self.study.config
        cans = [CanSettings.model_construct(**dict(can)) for can in sizes_of(self.cans_of(design))]
        # Only the search for a conflict tries walls that no ordinary tube has.
        sized = {"cans": cans, "accept": [*self.structure.accept, "wall"]}
        structure, fatigue = self.structure.model_copy(update=sized), config.fatigue
        fatigue = fatigue if config.design.learns else fatigue.model_copy(update={"details": {}})
        changes = {"structure": structure, "fatigue": fatigue, "reference": None}
        return config.model_copy(update=changes)

    def turbine_of(self, design: Design) -> Turbine:
        return turbine_of(self.config_of(design))[0] or self.turbine

    def _is_unmodelled(self, can: Can) -> bool:
        return not self._is_embedded and can.top < self.turbine.foot + CLOSE

    @property
    def _is_embedded(self) -> bool:
        return self.turbine.toe < self.turbine.foot

    def _start(self) -> tuple[StructureSettings, list[Can]]:
        given, pile = self.study.config.structure or StructureSettings(), self.turbine.monopile
        if given.cans:
            return given, read_cans(given.cans, Remarks(given.accept))
        cans = own_cans(self.turbine)
        if not all(can.walls[0] for can in cans):
            raise InputError(
                f"The walls of {self.turbine.name} are not known. Give structure.cans."
            )
        keys = {"density", "youngs_modulus", "diffraction"}
        kept = pile.model_dump(include=keys) if pile else {}
        listed = ", ".join(f"{key}: {str(value).lower()}" for key, value in kept.items())
        self.notes.append(
            f"structure.cans is not given, so the cans are those of {self.turbine.name}'s "
            f"{'pile' if pile else 'tower'}, from one station of its table to the next."
            + f" Beside the sized cans, give structure these keys: {listed}."
            * bool(kept)
        )
        return given.model_copy(update=kept), cans

    def _rules(self, found: ConfigErrors) -> Rules:
        settings, window = self.settings, self.settings.frequency or (0.0, math.inf)
        floors, remarks = settings.floor, Remarks(self.structure.accept)
        floors = read_floors(Path(floors), remarks) if isinstance(floors, str) else floors
        self.notes += remarks.warnings
        if settings.frequency is None:
            turbine = self.turbine.model_copy(update={"operation": self.study.outline.operation})
            (slowest, fastest), margin = rotor_frequencies(turbine), self.structure.frequency_margin
            window = fastest * (1 + margin), 3 * slowest * (1 - margin)
            if window[0] >= window[1]:
                cause = (
                    f"1P reaches {fastest:.3f} Hz and 3P starts at {3 * slowest:.3f} Hz, which "
                    f"leaves no window with a margin of {margin:.0%}. Give [low, high] in Hz."
                )
                found.add([SettingError(("sizing", "frequency"), cause)])
        step = math.inf if settings.step is None else settings.step
        limits = settings.slenderness, step, tuple(floors), tuple(settings.fixed), window
        return Rules(tuple(settings.plates.walls), *limits)

    def _faults(self) -> Iterator[SettingError]:
        settings, cans, at = self.settings, self.cans, ("sizing",)
        if len(cans) > MAX_SIZED:
            yield SettingError(
                at, f"{len(cans)} cans are over the limit of {MAX_SIZED}. Join some."
            )
        if all(map(self.is_fixed, cans)):
            yield SettingError((*at, "fixed"), "no can is left to size. Narrow its spans.")
        if not any(w.height < cans[-1].top + CLOSE for w in self.checked(self.study.all_welds[0])):
            yield SettingError((*at, "exempt"), "no weld of the cans is left. Narrow its spans.")
        elif not self.checked(self.study.welds):
            cause = "only exempt welds lie between the solver's sections. Add sections on the cans."
            yield SettingError(("reference",), cause)
        for key, spans in (("fixed", self.rules.fixed), ("floor", self.rules.floors)):
            if spans and not any(s.bottom < cans[-1].top and s.top > cans[0].bottom for s in spans):
                cause = f"meets no can. The cans span {cans[0].bottom:g} to {cans[-1].top:g} m."
                yield SettingError((*at, key), f"{cause} Heights are negative under water.")
        if settings.embedded_lengths and not self._is_embedded:
            cause = "needs an embedded pile. Give structure.soil as layers, curves or springs."
            yield SettingError((*at, "embedded_lengths"), cause)
        elif settings.embedded_lengths and self.is_fixed(cans[0]):
            yield SettingError((*at, "embedded_lengths"), "the lowest can is fixed. Free it.")
        sizes = [max(can.diameters) for can in cans]
        if settings.diameters and self.turbine.has_soil and not self._is_embedded:
            cause = "springs at the foot hold for one diameter. Give structure.soil as layers."
            yield SettingError((*at, "diameters"), cause)
        elif settings.diameters and any(map(self.is_fixed, cans[: sizes.index(max(sizes)) + 1])):
            yield SettingError((*at, "diameters"), "a can up to the widest is fixed. Free it.")
        reliability = self.study.config.reliability
        factors = reliability.models[reliability.verdict_model].stress_factors
        for name in (
            settings.shared_factors if "shared_factors" in settings.model_fields_set else ()
        ):
            if name not in factors:
                cause = f"the verdict's model has no factor '{name}'. {suggest(name, factors)}"
                yield SettingError((*at, "shared_factors"), cause)

    def _try(self, shape: Shape) -> None:
        cans = self.cans_in(shape)
        if can := next(
            (c for c in cans if not (self.is_fixed(c) or self.rules.plates_of(c))), None
        ):
            cause = (
                f"none makes an ordinary tube of the can at {can.bottom:g} m. Give them in metres."
            )
            raise SettingError(("sizing", "plates"), cause)
        if shape == self.shape:
            return
        try:
            design = Design(shape, tuple(can.walls[0] for can in cans))
            support_of(Study.of(self.config_of(design)).modelled_turbine)
        except InputError as error:
            which = f"with a diameter of {shape[0]:g} m and an embedded length of {shape[1]:g} m"
            raise SettingError(("sizing",), f"{which}: {error}") from None


def sizes_of(cans: Sequence[Can]) -> list[CanSize]:
    return [
        CanSize(
            top=can.top,
            bottom=can.bottom,
            diameter_top=can.diameters[1],
            diameter_bottom=can.diameters[0],
            wall=can.walls[0],
        )
        for can in cans
    ]


def has_annual_index(config: Config) -> bool:
    """That takes a random critical damage or endurance in the verdict's model."""
    model = config.reliability.models[config.reliability.verdict_model]
    resistances = model.critical_damage, model.endurance or config.reliability.endurance
    return any(each.distribution != "constant" for each in resistances)


def _obstacles(config: Config, floats: bool) -> Iterator[str]:
    if floats:
        yield (
            "Sizing is for a pile or a tower on land: a floater's new tower would change its "
            "ballast. Compare your own towers as scenarios, each with its structure.cans."
        )
    if capabilities_of(config.simulator).is_external:
        yield (
            "Sizing simulates each new structure, which only the built-in simulator can do. Remove "
            "simulator.kind, and name your solver in `reference` to have it correct the result."
        )
    if not config.fatigue.welds:
        yield "Sizing checks every weld. Add fatigue.welds, where `welds: {}` takes the defaults."
    if config.farm:
        yield (
            "Sizing is for a turbine that stands alone, and would miss the wakes. Remove `farm`, "
            "and give the site the effective turbulence of the turbine that is to be sized."
        )
    if "reliability" in config.sizing.criteria and not has_annual_index(config):
        yield (
            "Without a random critical damage or endurance there is no annual reliability index "
            "to size for. Give the verdict's model one, or set sizing.criteria: code."
        )
