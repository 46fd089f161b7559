import json
import os
import subprocess
import sys
import time

import numpy as np
import pytest

from mudline.errors import MudlineError
from mudline.store.claims import Claim
from mudline.store.files import read_hdf5, read_json, write_hdf5
from mudline.store.runs import RunStore


def test_a_write_that_fails_leaves_the_old_file_and_nothing_else(tmp_path):
    def write(value):
        with write_hdf5(tmp_path / "a.h5") as file:
            file["value"] = value
            file["inverse"] = 1 / value

    write(2)
    with pytest.raises(ZeroDivisionError):
        write(0)
    with read_hdf5(tmp_path / "a.h5") as file:
        assert (file["value"][()], file.attrs["format"]) == (2, 1)
    assert [path.name for path in tmp_path.iterdir()] == ["a.h5"]


def test_a_newer_format_is_refused_and_not_taken_for_damage(tmp_path):
    store = RunStore(tmp_path, repair=True)
    path = store.put("ab12", "series", ["p"], lambda file: file.attrs.update(format=99))
    (tmp_path / "a.json").write_text('{"format": 99}')
    for read in (lambda: store.find("ab12", "series"), lambda: read_json(tmp_path / "a.json")):
        with pytest.raises(MudlineError, match="Upgrade"):
            read()
    assert path.exists()


@pytest.mark.parametrize("where", [0.0, 0.3, 0.99])
def test_one_changed_bit_anywhere_sets_a_file_aside(tmp_path, where):
    path = RunStore(tmp_path).put(
        "ab12", "series", ["p"], lambda file: file.update(x=np.arange(5000.0))
    )
    assert [file.points for file in RunStore(tmp_path).find("ab12", "series", verify=True)] == [
        ("p",)
    ]
    data = bytearray(path.read_bytes())
    data[int(where * len(data))] ^= 1
    path.write_bytes(data)
    store = RunStore(tmp_path, repair=True)
    assert store.find("ab12", "series", verify=True) == []
    assert store.lost_something("ab12", "series")


def test_a_claim_has_one_holder_and_ends_with_its_process(tmp_path):
    code = (
        "import sys, pathlib; from mudline.store.claims import Claim; "
        "print(Claim(pathlib.Path(sys.argv[1])).acquire(), flush=True); input()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", code, tmp_path / "claim"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    ) as other:
        assert other.stdout.readline() == b"True\n"
        assert not Claim(tmp_path / "claim").acquire()
        other.kill()
    assert Claim(tmp_path / "claim").acquire()


def test_a_claim_from_another_machine_lasts_while_it_is_touched(tmp_path):
    path = tmp_path / "claim"
    path.write_text(json.dumps({"machine": ["node7", 1], "pid": 5, "started": 0}))
    assert Claim(path).holder() == "process 5 on node7"
    os.utime(path, (time.time() - 500,) * 2)
    assert Claim(path).holder() is None
