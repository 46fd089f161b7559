import json

import pytest
import yaml

from tests import in_process

LAYERS = "top,bottom,kind,submerged_weight [kN/m3],friction_angle\n0,8,sand,9,33\n8,40,sand,10,37\n"
CANS = "top,bottom,diameter,wall [mm]\n10,-10,6,50\n-10,-30,6,70\n-30,-56,6,60\n"


class Folder:
    """A config with a structure and no site, for `mudline structure`."""

    def __init__(self, path):
        self.path = path
        self.write(cans=CANS, layers=LAYERS)

    def write(self, **tables):
        for name, text in tables.items():
            (self.path / f"{name}.csv").write_text(text, "utf-8")

    def mudline(self, *arguments):
        return in_process.mudline(self.path, [str(each) for each in arguments], {})

    def configure(self, turbine="nrel-5mw-monopile", others=(), **changes):
        """None removes a key."""
        structure = {"cans": "cans.csv", "soil": {"layers": "layers.csv"}} | changes
        structure = {key: value for key, value in structure.items() if value is not None}
        config = {"turbine": turbine, **({"structure": structure} if structure else {})}
        (self.path / "config.yaml").write_text(yaml.safe_dump(config | dict(others)))

    def show(self, *arguments, **config):
        self.configure(**config)
        failed, output = self.mudline("structure", "--json", *arguments)
        assert not failed, output
        return json.loads(output)

    def frequency(self, **config):
        return self.show(**config)["frequencies"]["fore_aft"][0]

    def error(self, **config):
        self.configure(**config)
        failed, output = self.mudline("structure", "--json")
        assert failed, output
        assert "met a fault" not in output
        return " ".join(output.split())


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)
