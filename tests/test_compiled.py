import os
import subprocess
import sys

SCRIPT = """
from pathlib import Path
from mudline.compiled import compiled
from part import FACTOR

@compiled([Path("part.py")])
def scale(x):
    return FACTOR * x

print(scale(2.0), sum(scale.stats.cache_hits.values()))
"""


def start(folder, **variables):
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"} | variables
    environment.pop("NUMBA_CACHE_DIR", None)
    return subprocess.Popen(
        [sys.executable, "main.py"], cwd=folder, env=environment, stdout=subprocess.PIPE, text=True
    )


def test_nodes_of_two_kinds_share_a_cache_that_notices_any_edit(tmp_path):
    (tmp_path / "main.py").write_text(SCRIPT)
    (tmp_path / "part.py").write_text("FACTOR = 3")
    kinds = [{}, {"NUMBA_CPU_NAME": "generic"}]
    together = [start(tmp_path, **kind) for kind in 2 * kinds]
    assert [process.communicate()[0].split()[0] for process in together] == ["6.0"] * 4
    assert len(list(tmp_path.rglob("*.nbi"))) == 2
    assert [start(tmp_path, **kind).communicate()[0] for kind in kinds] == ["6.0 1\n"] * 2
    (tmp_path / "part.py").write_text("FACTOR = 4")
    assert start(tmp_path).communicate()[0] == "8.0 0\n"
