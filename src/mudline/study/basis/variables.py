"""Whether a config's further system variables can reach its simulators."""

from mudline.config import Config
from mudline.loadcases.case import EXAMPLE
from mudline.simulators.kinds import capabilities_of
from mudline.study.basis.config_errors import ConfigErrors
from mudline.text.faults import SettingError

# The keys of a run's case, of the stored results and of a limit state, besides those of a `Case`.
_STORED_NAMES = (
    "hub_height wind_file wave_file picked inclusion twin solver nominal row probability condition "
    "system_point detail azimuth damage low high cycles ranges critical_damage endurance"
)


def check_variables(config: Config) -> None:
    """A variable that reached no input would seem not to matter."""
    taken = {*EXAMPLE.as_json(), *_STORED_NAMES.split()}
    example = capabilities_of(config.simulator).scalable_input
    paired = config.reference and capabilities_of(config.reference.simulator).scalable_input
    found = ConfigErrors(config)
    for name, variable in config.design.variables.items():
        causes = []
        if name in taken:
            causes.append(f"the name '{name}' is taken. Choose another.")
        if example and not variable.scales:
            causes.append(f"say what it multiplies, as in scales: [{example}].")
        if paired and not variable.reference_scales:
            hint = f"reference_scales: [{paired}]"
            causes.append(f"say what it multiplies in the reference's deck, as in {hint}.")
        if not example and variable.scales:
            causes.append("your solver reads it from its case. Remove scales.")
        found.add(SettingError(("design", "variables", name), cause) for cause in causes)
    found.stop_if_any()
