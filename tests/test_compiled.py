import os
import subprocess
import sys

from mudline.compiling import NEWS

SCRIPT = """
from pathlib import Path
from mudline.compiled import compiled
from mudline.compiling import announcing
from part import FACTOR

@compiled([Path("part.py")])
def scale(x):
    return FACTOR * x

with announcing():
    scale(2.0)
print(scale(2.0), sum(scale.stats.cache_hits.values()))
"""


def start(folder, **variables):
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"} | variables
    environment.pop("NUMBA_CACHE_DIR", None)
    return subprocess.Popen(
        [sys.executable, "main.py"],
        cwd=folder,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def test_nodes_of_two_kinds_share_a_cache_that_notices_any_edit(tmp_path):
    (tmp_path / "main.py").write_text(SCRIPT)
    (tmp_path / "part.py").write_text("FACTOR = 3")
    kinds = [{}, {"NUMBA_CPU_NAME": "generic"}]
    together = [start(tmp_path, **kind) for kind in 2 * kinds]
    # Of each kind, one compiles and says so, and the other waits for its result.
    said = sorted(process.communicate() for process in together)
    assert said == [("6.0 0\n", f"{NEWS}\n")] * 2 + [("6.0 1\n", "")] * 2
    assert len(list(tmp_path.rglob("*.nbi"))) == 2
    assert [start(tmp_path, **kind).communicate()[0] for kind in kinds] == ["6.0 1\n"] * 2
    (tmp_path / "part.py").write_text("FACTOR = 4")
    assert start(tmp_path).communicate()[0] == "8.0 0\n"
