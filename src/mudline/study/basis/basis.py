"""A config with all that it names, read and checked."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from mudline.config import Config
from mudline.config.site import DEFAULT_SHEAR, SiteSettings
from mudline.errors import InputError
from mudline.farm.plant import Plant
from mudline.loadcases.case import SPREADING
from mudline.loadcases.kinds import load_cases_of
from mudline.loadcases.load_case import LoadCase
from mudline.simulators.kinds import capabilities_of
from mudline.study.basis.config_errors import ConfigErrors
from mudline.study.basis.details import Detail, complete_details
from mudline.study.basis.floater import afloat
from mudline.study.basis.inputs import Inputs
from mudline.study.basis.plant import plant_of
from mudline.study.basis.reference import reference_outline
from mudline.study.basis.seas import check_seas
from mudline.study.basis.structure.lines import LineDetails, line_details
from mudline.study.basis.structure.welds import welds_of
from mudline.study.basis.turbines import described_deck, knows_turbine, turbine_of
from mudline.study.basis.variables import check_variables
from mudline.text.faults import SettingError
from mudline.turbine import Turbine
from mudline.turbine.outline import Outline


@dataclass(frozen=True)
class Basis:
    """`turbine` is None for a deck, and `inputs` are the files that the config names, as they were
    when they were read. `plant` is any farm, and `reference` any reference solver's turbine."""

    config: Config
    outline: Outline
    turbine: Turbine | None
    inputs: Inputs
    plant: Plant | None = None
    reference: Outline | None = None

    @cached_property
    def details(self) -> list[Detail]:
        """Those that the config names, and a floater's fairleads."""
        needs_sizes = any(each.height is not None for each in self.config.fatigue.details.values())
        turbine = self.turbine or (self._deck_twin if needs_sizes else None)
        return complete_details(self.config, self.outline, turbine) + self.lines.fairleads

    @cached_property
    def lines(self) -> LineDetails:
        is_asked = (given := self.config.fatigue.moorings) and given.enabled
        turbine = self.modelled_turbine if is_asked else self.turbine
        return line_details(
            self.config, turbine.floater.moorings if turbine and turbine.floater else None
        )

    @cached_property
    def all_welds(self) -> tuple[list[Detail], list[str]]:
        """The structure's welds, if the config asks for them, and the warnings on them."""
        if not self.config.fatigue.welds:
            return [], []
        return welds_of(self.config, self.modelled_turbine)

    @property
    def modelled_turbine(self) -> Turbine:
        """The one whose structure the study is of, or an error that says why there is none."""
        if not knows_turbine(self.config):
            raise InputError(
                "Your solver's structure is not known, and with it its modes and its welds. Name "
                "a `turbine`, or give structure.cans."
            )
        return self.turbine or self._deck_twin

    @cached_property
    def described(self) -> Turbine | None:
        """The `modelled_turbine`, if there is one."""
        with suppress(InputError):
            return self.modelled_turbine
        return None

    @property
    def simulates_turbine(self) -> bool:
        """Whether the runs are of `turbine`, and not of a solver's own model."""
        return not capabilities_of(self.config.simulator).is_external

    @cached_property
    def _deck_twin(self) -> Turbine:
        try:
            return described_deck(self.config, Path(str(self.config.turbine)))
        except InputError as error:
            if self.config.structure:
                raise
            cause = str(error).partition(". The built-in")[0].rstrip(".")
            raise InputError(
                f"A structure, its welds, its lines and heights on it need the deck's twin, but "
                f"{cause}. Name the deck's own gauges in simulator.channels and fatigue.details."
            ) from None

    @property
    def site(self) -> SiteSettings:
        """As it is read: without waves on land, and with the water and the partitions for a
        structure in the sea."""
        site, has_sea = self.config.site, self.outline.has_sea
        sought = {"water": self.seeks_water, "partitions": self.seeks_partitions}
        return site.model_copy(update={"waves": site.waves and has_sea, **sought})

    @property
    def seeks_water(self) -> bool | None:
        """Whether the record's water level and current are found by their names."""
        return self._sought(self.config.site.water)

    @property
    def seeks_partitions(self) -> bool | None:
        """Likewise for its wind sea and swell."""
        return self._sought(self.config.site.partitions)

    def _sought(self, switch: bool | None) -> bool | None:
        """A study without a structure of its own or a floater may have stored runs that lack
        these."""
        is_own = (self.config.structure or self.outline.floats) and self.outline.has_sea
        return True if is_own and switch is None else switch

    @cached_property
    def load_cases(self) -> list[LoadCase]:
        return load_cases_of(self.config)

    @property
    def usual_air(self) -> dict[str, Any]:
        """The fields of a case that the site does not give row by row, with any spreading."""
        site, spreading = self.site, {}
        if (given := site.spreading) and site.waves:
            values = given.function, given.exponent, given.wind_sea, given.swell
            spreading = {key: value for key, value in zip(SPREADING, values, strict=True) if value}
        return spreading | {
            "shear_exponent": DEFAULT_SHEAR if site.shear_exponent is None else site.shear_exponent,
            "air_density": site.air_density or self.outline.air_density,
            "inflow_angle": site.inflow_angle or 0.0,
        }


def read_basis(config: Config, inputs: Inputs, found: ConfigErrors) -> Basis:
    """Only a faulty turbine stops this. Other faults are added to those `found`."""
    plant, reference = None, None
    with found.noting():
        turbine, outline = turbine_of(config)
        config, assumed = afloat(config, turbine)
        outline = outline.model_copy(update={"warnings": (*outline.warnings, *assumed)})
    found.stop_if_any()
    for name, key in (("reliability", "soil"), ("design", "soil_range")):
        if key in getattr(config, name).model_fields_set and not outline.has_soil:
            cause = f"is set, but {outline.name} has no soil springs. Remove it."
            found.add([SettingError((name, key), cause)])
    with found.noting():
        check_variables(config, outline.floats)
    with found.noting():
        check_seas(config)
    with found.noting():
        plant = plant_of(config, outline, turbine)
    with found.noting():
        reference = reference_outline(config, outline)
    if reference:
        warnings = dict.fromkeys((*outline.warnings, *reference.warnings))
        outline = outline.model_copy(update={"warnings": tuple(warnings)})
    return Basis(config, outline, turbine, inputs, plant, reference)
