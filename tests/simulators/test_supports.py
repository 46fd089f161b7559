"""Every kind of support, under one uniform steel tube, against the closed forms of a cantilever."""

from typing import get_args, get_type_hints

import numpy as np
import pytest
from scipy import linalg

from mudline.simulators.builtin.rotor.blade import blade_modes
from mudline.simulators.builtin.rotor.nacelle import assemble_nacelle
from mudline.simulators.builtin.support.assembly import assemble_support
from mudline.simulators.builtin.support.beam import assemble_beam
from mudline.simulators.builtin.support.kinds import SUPPORTS
from mudline.simulators.builtin.support.modes import SupportModes, choose_modes
from mudline.simulators.builtin.support.sections import WEIGHT
from mudline.simulators.builtin.support.stations import WET, load_stations
from mudline.turbine import Turbine, load_turbine

ONSHORE = load_turbine("nrel-5mw-onshore").model_dump()
DIAMETER, WALL, DENSITY, YOUNGS, TOP = 6.0, 0.05, 7850.0, 210e9, 87.6
MASS = DENSITY * np.pi * WALL * (DIAMETER - WALL)  # kg/m
RIGIDITY = YOUNGS * np.pi / 64 * (DIAMETER**4 - (DIAMETER - 2 * WALL) ** 4)
PILE = {
    "height": [-20, 10],
    "diameter": [DIAMETER] * 2,
    "wall": [WALL] * 2,
    "density": DENSITY,
    "youngs_modulus": YOUNGS,
    "shear_modulus": 81e9,
    "shear_deformation": False,
    "drag_coefficient": 1,
    "added_mass_coefficient": 0,
    "damping_time": 0,
}
# For each kind: the water's depth, the tower's base, and the blocks that continue the tube below.
EXAMPLES = {
    "land": (0, 0, {}),
    "monopile": (20, 10, {"monopile": PILE}),
    "floater": (200, 15, {"floater": load_turbine("iea-15mw-volturnus").floater}),
}


@pytest.fixture(params=SUPPORTS)
def turbine(request):
    depth, base, blocks = EXAMPLES[request.param]
    tube = {"diameter": [DIAMETER] * 2, "mass": [MASS] * 2, "stiffness": [RIGIDITY] * 2}
    tower = tube | {"height": [base, TOP], "drag_coefficient": 0, "damping_time": 0}
    # So little gravity does not soften the tube.
    environment = ONSHORE["environment"] | {"water_depth": depth, "gravity": 1e-6}
    turbine = Turbine(**ONSHORE | blocks | {"tower": tower, "environment": environment})
    assert turbine.support_kind == request.param
    return turbine


def test_every_kind_that_a_turbine_may_have_is_in_the_table():
    assert set(get_args(get_type_hints(Turbine.support_kind.fget)["return"])) == set(SUPPORTS)


def test_a_uniform_tube_has_the_frequencies_and_the_deflection_of_a_cantilever(turbine):
    beam, length = assemble_beam(turbine, 1, 0, sideways=False), TOP - turbine.foot
    bent = slice(beam.rigid, None)  # A hull is held still.
    stiffness, top = beam.stiffness[bent, bent], beam.freedoms[-2, bent]
    frequencies = linalg.eigvalsh(beam.mass[bent, bent], stiffness)[:-3:-1] ** -0.5
    exact = np.array([1.875104, 4.694091]) ** 2 * np.sqrt(RIGIDITY / MASS / length**4)
    assert frequencies == pytest.approx(exact, rel=0.002)
    deflection = top @ np.linalg.solve(stiffness, top)
    assert deflection == pytest.approx(length**3 / (3 * RIGIDITY), rel=1e-6)


@pytest.mark.parametrize("rise", [0, 7.3, 55])
def test_a_section_balances_the_weight_and_the_current_above_it(turbine, rise):
    nacelle, cut = assemble_nacelle(turbine, blade_modes(turbine)), turbine.foot + rise
    modes = SupportModes(turbine, nacelle, 1, choose_modes(turbine, nacelle))
    sections = assemble_support(turbine, nacelle, modes, [cut]).sections
    weight = turbine.environment.gravity * (nacelle.mass + MASS * (TOP - cut))
    assert sections[2, WEIGHT] == pytest.approx(-weight)

    # A current of 1 m/s along x, with a drag coefficient of 1.
    loads = sections[:, :WET] @ load_stations(turbine, 0).drag[:WET]
    wet = max(-cut, 0)
    force = turbine.environment.water_density * DIAMETER / 2 * wet
    assert loads == pytest.approx([force, 0, 0, 0, force * wet / 2, 0], rel=1e-5)
