"""A config with all that it names, read and checked."""

from dataclasses import dataclass
from functools import cached_property

from mudline.config import Config
from mudline.config.site import DEFAULT_SHEAR
from mudline.farm.plant import Plant
from mudline.loadcases.kinds import load_cases_of
from mudline.loadcases.load_case import LoadCase
from mudline.study.basis.config_errors import ConfigErrors
from mudline.study.basis.details import Detail, complete_details
from mudline.study.basis.inputs import Inputs
from mudline.study.basis.plant import plant_of
from mudline.study.basis.reference import reference_outline
from mudline.study.basis.turbines import turbine_of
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
        return complete_details(self.config, self.outline, self.turbine)

    @cached_property
    def load_cases(self) -> list[LoadCase]:
        return load_cases_of(self.config)

    @property
    def usual_air(self) -> dict[str, float]:
        """For a site that does not give these row by row."""
        site = self.config.site
        return {
            "shear_exponent": DEFAULT_SHEAR if site.shear_exponent is None else site.shear_exponent,
            "air_density": site.air_density or self.outline.air_density,
            "inflow_angle": site.inflow_angle or 0.0,
        }


def read_basis(config: Config, inputs: Inputs, found: ConfigErrors) -> Basis:
    """Only a faulty turbine stops this. Other faults are added to those `found`."""
    plant, reference = None, None
    with found.noting():
        turbine, outline = turbine_of(config)
    found.stop_if_any()
    for name, key in (("reliability", "soil"), ("design", "soil_range")):
        if key in getattr(config, name).model_fields_set and not outline.has_soil:
            cause = f"is set, but {outline.name} has no soil springs. Remove it."
            found.add([SettingError((name, key), cause)])
    with found.noting():
        check_variables(config)
    with found.noting():
        plant = plant_of(config, outline, turbine)
    with found.noting():
        reference = reference_outline(config, outline)
    if reference:
        warnings = dict.fromkeys((*outline.warnings, *reference.warnings))
        outline = outline.model_copy(update={"warnings": tuple(warnings)})
    return Basis(config, outline, turbine, inputs, plant, reference)
