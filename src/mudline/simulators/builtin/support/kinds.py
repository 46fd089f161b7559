"""The kinds of support, by `Turbine.support_kind`."""

from mudline.simulators.builtin.support.floater import FloaterSupport
from mudline.simulators.builtin.support.interface import Support
from mudline.simulators.builtin.support.land import LandSupport
from mudline.simulators.builtin.support.monopile import MonopileSupport
from mudline.turbine import Turbine

SUPPORTS: dict[str, type[Support]] = {
    "land": LandSupport,
    "monopile": MonopileSupport,
    "floater": FloaterSupport,
}


def support_of(turbine: Turbine) -> Support:
    return SUPPORTS[turbine.support_kind](turbine)
