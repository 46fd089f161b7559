"""Keeps a turbine's fingerprint, which names its stored runs, as turbine files gain keys.

A new key needs a default that is what the model did before. It then enters the fingerprint only
where it differs from that default, so a file without the key keeps its runs.
"""

from typing import Any

from pydantic import BaseModel

# The optional keys that are part of every fingerprint, by their block's class. Never edit these.
_FROZEN = {
    "Turbine": "format credit monopile",
    "Environment": "water_density water_depth",
    "TorsionSpring": "damping inertia",
    "Drivetrain": "stiffness damping",
    "RoscoController": "kind notches least_pitch actuator smoother estimator_step",
    "Filter": "damping",
    "Tower": "wall fore_aft_factor side_factor",
    "AssumedMode": "stiffness_factor damping_factor",
    "Monopile": "soil point_masses flooded_to diffraction",
    "Soil": "is_variable",
    "BladeShape": "downwind_offset forward_offset",
    "Polar": "attached",
    "Aerodynamics": "induction tangential_induction axial_drag tangential_drag tip_loss hub_loss "
    "skew_factor wake_time disc_mean tower_influence unsteady_model unsteady_span",
}


def unused_additions(block: Any) -> dict[Any, Any]:
    """The other keys that are at their defaults, at any depth, as pydantic's `exclude`."""
    if isinstance(block, list | tuple | dict):
        items = block.items() if isinstance(block, dict) else enumerate(block)
        return {key: unused_additions(item) for key, item in items if isinstance(item, BaseModel)}
    if not isinstance(block, BaseModel):
        return {}
    frozen = " ".join(_FROZEN.get(base.__name__, "") for base in type(block).__mro__).split()
    unused: dict[str, Any] = {}
    for name, field in type(block).model_fields.items():
        value, default = getattr(block, name), field.get_default(call_default_factory=True)
        if name not in frozen and not field.is_required() and value == default:
            unused[name] = True
        elif inner := unused_additions(value):
            unused[name] = inner
    return unused
