"""Whether a config's further system variables can reach its simulators."""

from mudline.config import Config
from mudline.config.site_models import WATER
from mudline.loadcases.case import EXAMPLE
from mudline.simulators.kinds import capabilities_of
from mudline.study.basis.config_errors import ConfigErrors
from mudline.text.faults import SettingError
from mudline.turbine.scaling import NAMED, OF_A_FLOATER

# The keys of a run's case, of the stored results and of a limit state, besides those of a `Case`.
_STORED_NAMES = (
    "hub_height wind_file wave_file picked inclusion twin solver nominal row probability condition "
    "system_point detail azimuth damage low high cycles ranges critical_damage endurance"
)


def check_variables(config: Config, floats: bool) -> None:
    """A variable that reached no input would seem not to matter."""
    taken = {*EXAMPLE.as_json(), *_STORED_NAMES.split()}
    # These names were free in format 1, and stay so in a study whose site cannot give them.
    if config.structure or floats or config.site.water_variables:
        taken |= {*WATER, "current_heading"}
    example = (capabilities := capabilities_of(config.simulator)).scalable_input
    paired = config.reference and capabilities_of(config.reference.simulator).scalable_input
    found = ConfigErrors(config)
    for name, variable in config.design.variables.items():
        causes = []
        if name in taken:
            causes.append(f"the name '{name}' is taken. Choose another.")
        is_named = name in NAMED and not (variable.scales or capabilities.is_external)
        if is_named and (variable.nominal != 1 or variable.range[0] < 0):
            causes.append(
                f"it is a factor on {NAMED[name]}, so its nominal value is 1. Give its range and "
                "its distribution as factors, as in range: [0.5, 1.5]."
            )
        if example and not (variable.scales or is_named):
            causes.append(f"say what it multiplies, as in scales: [{example}].")
        if paired and not (variable.reference_scales or (is_named and name in OF_A_FLOATER)):
            hint = f"reference_scales: [{paired}]"
            causes.append(f"say what it multiplies in the reference's deck, as in {hint}.")
        if not example and variable.scales:
            causes.append("your solver reads it from its case. Remove scales.")
        found.add(SettingError(("design", "variables", name), cause) for cause in causes)
    found.stop_if_any()
