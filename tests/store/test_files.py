import json
import os
import subprocess
import sys
import time

import h5py
import numpy as np
import pytest
import xarray as xr

from mudline.errors import MudlineError
from mudline.store import arrays, claims
from mudline.store.claims import Claim
from mudline.store.files import (
    DamagedFileError,
    read_hdf5,
    read_json,
    read_netcdf,
    write_hdf5,
    write_netcdf,
)
from mudline.store.runs import RunStore
from tests.studies import wait_until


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


def test_a_result_that_is_read_again_is_that_on_disk_whatever_a_reader_did_to_it(tmp_path):
    for value in (1.0, 2.0):
        write_netcdf(path := tmp_path / "a.nc", xr.Dataset({"x": ("row", [value])}), note=value)
        first = read_netcdf(path)
        first["x"].data[0], first.attrs["note"] = 0, "changed"
        again = read_netcdf(path)
        assert (again["x"].item(), again.attrs["note"]) == (value, str(value))


def small_arrays(seed):
    values = np.random.default_rng(seed).random((2, 3))
    given = {"a": values, "group/half": values.astype(np.float16).T, "none": np.empty((1, 0))}
    return given | {"notes": np.array([b"%d" % seed]), "group/text": "é"}


def test_small_files_are_plain_hdf5_whether_or_not_their_layout_is_known(tmp_path, monkeypatch):
    store = RunStore(tmp_path)
    for seed in (1, 2):
        store.put_arrays(f"ab1{seed}", "cycles", ["p"], small_arrays(seed), {"a": "m"})
    path, expected = store.find("ab12", "cycles")[0].path, small_arrays(2)
    expected["group/text"] = "é".encode()
    with h5py.File(path) as file:
        assert (file["a"].attrs["units"], file.attrs["format"]) == ("m", 1)
        assert all(np.array_equal(file[name][()], values) for name, values in expected.items())

    def read_back():
        with arrays.read_arrays(path, verify=True) as file:
            assert ("group" in file, "grou" in file) == (True, False)
            for name, values in expected.items():
                assert file[name].tolist() == np.asarray(values).tolist()

    read_back()
    monkeypatch.setattr(arrays, "_layouts", {})
    monkeypatch.setattr(arrays, "_patterns", {})
    read_back()
    monkeypatch.setattr(h5py.h5d, "open", None)
    read_back()
    RunStore(tmp_path / "anew").put_arrays("ab12", "cycles", ["p"], small_arrays(2), {"a": "m"})
    assert (tmp_path / "anew" / "ab" / path.name).exists()

    path.write_bytes(path.read_bytes().replace(expected["a"].tobytes(), bytes(48)))
    with pytest.raises(DamagedFileError):
        read_back()
    assert RunStore(tmp_path, repair=True).find("ab12", "cycles", verify=True) == []


def test_one_listing_sees_its_own_new_files_and_gets_over_one_that_is_gone(tmp_path):
    store, other = RunStore(tmp_path), RunStore(tmp_path)

    def points():
        return sorted(file.points[0] for file in store.find("ab12", "series"))

    single = other.put("ab12", "series", ["single"], lambda _: None)
    with store.one_listing("ab12"):
        assert store.has("ab12", "series")
        other.put("ab12", "series", ["packed"], lambda _: None)
        single.unlink()
        assert points() == ["packed"]
        store.put("ab12", "series", ["own"], lambda _: None)
        other.put("ab12", "series", ["late"], lambda _: None)
        assert points() == ["own", "packed"]
    assert points() == ["late", "own", "packed"]


def test_a_claim_is_touched_while_it_is_held(tmp_path, monkeypatch):
    monkeypatch.setattr(claims, "_TOUCH_EVERY", 0.01)
    claims._start_touching.cache_clear()
    with claims.claimed(path := tmp_path / "claim"):
        os.utime(path, (0, 0))
        wait_until(lambda: path.stat().st_mtime > 0, 30)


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
