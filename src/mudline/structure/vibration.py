"""A turbine's natural modes, and how they lie against the rotor's 1P and 3P."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from mudline.turbine import Controller, Turbine
from mudline.turbine.floater import MOTIONS

FORE_AFT, SIDE_TO_SIDE = "fore_aft", "side_to_side"
USUAL_MARGIN = 0.1
# Measured monopiles have about 1% of critical in their first modes, and towers on land a little
# less. Beyond these, the damage rests on a value that needs a reason.
_LEAST_DAMPING, _MOST_DAMPING = 0.005, 0.03


@dataclass(frozen=True)
class Mode:
    """The `order`-th of its `kind`, with its `frequency` (Hz) and its share of critical `damping`.

    The kinds are `fore_aft`, `side_to_side`, `yaw`, `drivetrain` and `blades`, and a floater's six
    motions.
    """

    kind: str
    order: int
    frequency: float
    damping: float

    @property
    def name(self) -> str:
        if self.kind in MOTIONS:
            return self.kind.replace("_", " ")
        return f"{self.kind.replace('_', '-')} {self.order}"


def rotor_frequencies(turbine: Turbine) -> tuple[float, float]:
    """The lowest and the highest 1P (Hz) while the turbine produces power."""
    control, per_hertz = turbine.controller, 2 * math.pi * turbine.drivetrain.gear_ratio
    if isinstance(control, Controller):
        slowest = control.cut_in_speed
    else:  # With a low limit, the rotor keeps its tip-speed ratio down to the cut-in wind.
        per_wind = control.tip_speed_ratio / turbine.rotor.tip_radius
        at_cut_in = per_wind * turbine.operation.cut_in * turbine.drivetrain.gear_ratio
        slowest = min(max(control.min_speed, at_cut_in), control.set_speed)
    return slowest / per_hertz, control.set_speed / per_hertz


def resonance_warnings(
    first: Sequence[Mode], rotor: tuple[float, float], margin: float
) -> Iterator[str]:
    """For the `first` modes within that share of the `rotor`'s range of 1P, or of its 3P."""
    for harmonic in (1, 3):
        low, high = (harmonic * end for end in rotor)
        if near := [m for m in first if low * (1 - margin) <= m.frequency <= high * (1 + margin)]:
            is_within = any(low <= mode.frequency <= high for mode in near)
            listed = " and ".join(f"{mode.frequency:.3f} Hz ({mode.name})" for mode in near)
            yield (
                f"The first natural frequency, {listed}, is "
                f"{'within' if is_within else f'less than {margin:.0%} from'} the rotor's "
                f"{harmonic}P range of {low:.3f} to {high:.3f} Hz. Resonance raises the damage"
                + ", and the built-in rotor has no imbalance to excite it" * (harmonic == 1)
                + ". Change the structure's stiffness, or the rotor's speeds."
            )


def damping_warnings(first: Sequence[Mode], remedy: str) -> Iterator[str]:
    """For the `first` modes. The `remedy` is that for too little damping."""
    least = min((mode.damping for mode in first), default=_LEAST_DAMPING)
    found = f"The first modes have a damping of {least:.2%} of critical, without the rotor's"
    if least < _LEAST_DAMPING:
        yield (
            f"{found}. Real support structures have about 1%, and too little damping overstates "
            f"the damage of idling and of waves across the wind. {remedy}"
        )
    elif least > _MOST_DAMPING:
        yield (
            f"{found}. Without a damper, support structures have about 1%, and too much damping "
            "understates the damage. Check that it does not include the aerodynamic damping."
        )
