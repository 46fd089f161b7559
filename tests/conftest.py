import fcntl
import gc
import os
from contextlib import closing
from pathlib import Path

import pytest
from hypothesis import settings

from mudline.threads import THREAD_VARIABLES

# Workers fill the cores already. They inherit this from the process that starts them.
os.environ.update(dict.fromkeys(THREAD_VARIABLES, "1"))
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # They and hundreds of jobs import mudline.
settings.register_profile("quick", derandomize=True, deadline=None, max_examples=100, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session", autouse=True)
def _keep_to_this_machine():
    """Snakemake's SLURM plugin asks for a controller whenever it is imported."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SLURM_CONF", str(Path(__file__).parent / "cluster" / "no_cluster.conf"))
        patch.delenv("SNAKEMAKE_PROFILE", raising=False)
        yield


@pytest.fixture(scope="session", autouse=True)
def _compile_once(tmp_path_factory):
    """While one worker compiles the simulator's kernel, the others wait for its cache."""
    from mudline.simulators.builtin.kernels.loop import integrate

    compile_now = getattr(integrate, "compile", None)  # NUMBA_DISABLE_JIT leaves a plain function.

    def in_turn(signature):
        with (tmp_path_factory.getbasetemp().parent / "kernel.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            return compile_now(signature)

    integrate.compile = in_turn


@pytest.fixture
def undrawn(monkeypatch):
    """The report's figures are made but not drawn, and the workbook is left empty, which saves most
    of a small study's time."""
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda *_, **__: None)
    monkeypatch.setattr("mudline.report.figures.FigureCanvasSVG.print_svg", lambda *_, **__: None)
    monkeypatch.setattr("mudline.stages.report.workbook_of", lambda *_: b"")


@pytest.fixture
def runs(monkeypatch):
    """Each case that the built-in simulator is given, with its series."""
    from mudline.simulators.builtin.simulator import BuiltinSimulator

    made, run = [], BuiltinSimulator.run

    def noting(self, case, wind, folder):
        made.append((case, series := run(self, case, wind, folder)))
        return series

    monkeypatch.setattr(BuiltinSimulator, "run", noting)
    return made


@pytest.fixture(scope="session")
def real_data():
    folder = Path(os.environ.get("MUDLINE_TEST_DATA", "unset"))
    if not (folder / "sites").is_dir():
        pytest.skip("MUDLINE_TEST_DATA does not name the folder of real records and reference runs")
    return folder.resolve()


@pytest.fixture
def study(tmp_path, request):
    """A small study with the test solver, ready to run."""
    from tests.studies import StudyFolder  # Here, as it is slow and only workers need it.

    is_real = bool(request.node.get_closest_marker("snakemake"))
    with closing(StudyFolder(tmp_path / "my study", is_real=is_real)) as folder:
        yield folder


def pytest_collection_modifyitems(items):
    """The slowest tests go first, so that parallel workers end together."""
    order = {"cluster": 0, "cli": 1, "execution": 2, "study": 3}
    after_compiling = {"test_installation.py": 4}
    items.sort(
        key=lambda item: after_compiling.get(item.path.name, order.get(item.path.parent.name, 5))
    )


def pytest_collection_finish():
    gc.freeze()  # The collector need not search the imported libraries again and again.


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and os.environ.get("MUDLINE_NO_SKIPS"):
        report.outcome, report.longrepr = (
            "failed",
            f"May not be skipped here: {report.longrepr[-1]}",
        )
    return report
