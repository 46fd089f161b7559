"""The reference turbines that the windIO package holds, against their reports and their decks."""

from importlib.resources import files

import pytest
import yaml

from mudline import InputError
from mudline.config import load_config
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.simulators.twin import make_twin
from mudline.study.study import Study
from mudline.turbine import load_turbine
from mudline.wind import WindGrid, generate_wind
from tests.simulators.test_builtin import means
from tests.structure.conftest import LAYERS

EXAMPLES = files("windIO") / "examples" / "turbine"
IEA_15 = EXAMPLES / "IEA-15-240-RWT.yaml"


@pytest.mark.parametrize(
    ("file", "bundled", "power"),
    [("IEA-15-240-RWT", "iea-15mw-monopile", 15e6), ("IEA-22-280-RWT", "iea-22mw-monopile", 22e6)],
)
def test_a_windio_file_is_the_turbine_of_its_deck(file, bundled, power):
    ours, theirs = make_twin(EXAMPLES / f"{file}.yaml").turbine, load_turbine(bundled)
    assert ours.hub_height == pytest.approx(theirs.hub_height, abs=0.5)
    assert ours.environment.water_depth == theirs.environment.water_depth
    grid = WindGrid.around_rotor(theirs.hub_height, theirs.rotor.tip_radius + 1)
    for speed in 8, 16:
        wind = generate_wind(
            speed, 0, hub_height=theirs.hub_height, grid=grid, duration=300, seed=1
        )
        one, other = (means(Dynamics(turbine), wind) for turbine in (ours, theirs))
        for name in "power", "mudline_my", "tower_base_fz":
            assert one[name] == pytest.approx(other[name], rel=0.05)
    assert one["power"] == pytest.approx(power, rel=0.01)
    first = [Dynamics(turbine).frequencies()[0] for turbine in (ours, theirs)]
    assert first[0] == pytest.approx(first[1], rel=0.03)


def test_its_pile_stays_embedded_when_a_study_gives_the_soil(tmp_path):
    (tmp_path / "soil.csv").write_text(LAYERS.replace("8,40", "8,60"))
    config = {"name": "a", "site": {"iec_class": "IA", "waves": False}, "turbine": str(IEA_15)}
    structure = {"water_depth": 30, "soil": {"layers": str(tmp_path / "soil.csv")}}
    study = Study.of(
        load_config(overrides=config | {"structure": structure, "fatigue": {"welds": {}}})
    )
    assert (study.turbine.toe, study.turbine.foot) == (-75, -30)
    assert study.welds[-1].height == pytest.approx(144.386)


def test_a_floater_and_a_file_with_a_gap_are_refused(tmp_path):
    with pytest.raises(InputError, match="float"):
        make_twin(EXAMPLES / "IEA-15-240-RWT_VolturnUS-S.yaml")
    content = yaml.load(IEA_15.read_text(), yaml.CSafeLoader)
    del content["components"]["hub"]
    (tmp_path / "gap.yaml").write_text(yaml.dump(content, Dumper=yaml.CSafeDumper))
    with pytest.raises(InputError, match="hub"):
        make_twin(tmp_path / "gap.yaml")
