from contextlib import chdir

import pytest

from mudline.simulators.builtin.simulator import BuiltinSimulator
from tests.history import cases


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """It is the working folder, has a site's record, and the simulator's loads are sines."""
    cases.write_site(folder := tmp_path_factory.mktemp("history"))
    cases.scada(2).to_csv(folder / "scada.csv")
    with pytest.MonkeyPatch.context() as patch, chdir(folder):
        patch.setattr(BuiltinSimulator, "run", cases.run)
        patch.setattr(BuiltinSimulator, "make_wind", lambda simulator, case: None)
        yield folder


@pytest.fixture(scope="module")
def plain(folder):
    return cases.Simulated(design={"conditions": 500})
