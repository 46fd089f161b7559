"""Whether a config's further system variables can reach its simulators."""

from mudline.config import Config
from mudline.simulators.interface import EXAMPLE
from mudline.study.basis.config_errors import ConfigErrors
from mudline.text.faults import SettingError

_STORED_NAMES = [
    "hub_height",
    "wind_file",
    "wave_file",
    "picked",
    "inclusion",
    "twin",
    "solver",
    "nominal",
    "row",
    "probability",
    "condition",
    "system_point",
    "detail",
    "azimuth",
    "damage",
    "low",
    "high",
    "cycles",
    "ranges",
    "critical_damage",
    "endurance",
]


def check_variables(config: Config) -> None:
    """A variable that reached no input would seem not to matter."""
    kind, taken = config.simulator.kind, {*EXAMPLE.as_json(), *_STORED_NAMES}
    is_paired = config.reference and config.reference.simulator.kind == "openfast"
    found = ConfigErrors(config)
    for name, variable in config.design.variables.items():
        causes = []
        if name in taken:
            causes.append(f"the name '{name}' is taken. Choose another.")
        if kind in ("builtin", "openfast") and not variable.scales:
            example = "tower.damping_time" if kind == "builtin" else "Tower.TwrFADmp"
            causes.append(f"say what it multiplies, as in scales: [{example}].")
        if is_paired and not variable.reference_scales:
            causes.append(
                "say what it multiplies in the reference's deck, as in reference_scales: "
                "[Tower.TwrFADmp]."
            )
        if kind not in ("builtin", "openfast") and variable.scales:
            causes.append("your solver reads it from its case. Remove scales.")
        found.add(SettingError(("design", "variables", name), cause) for cause in causes)
    found.stop_if_any()
