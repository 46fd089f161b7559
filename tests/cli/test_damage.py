import json

import numpy as np
import pytest
from typer.testing import CliRunner

from mudline.cli import app
from mudline.stages import existing
from tests.outputs.writers import outb

BLADE = "Blade 1 My (Root axes)"
TIME = np.arange(0, 100.1, 0.5)


def damage(*arguments):
    return CliRunner().invoke(app, ["damage", *map(str, arguments)])


def cosine(path, size, unit="kN"):
    values = size / 2 * np.cos(2 * np.pi * TIME / 5) * np.where(TIME < 20, 9, 1)
    path.write_bytes(outb(3, TIME, [("Load", values)], [unit]))
    return path


@pytest.mark.parametrize(
    ("name", "channel", "slope", "unit", "expected"),
    [
        ("AOC_WSt.out", "RootMFlp3", 10, "N m", 7.01942e3),
        ("AOC_WSt.outb", "RootMFlp3", 10, "N m", 7.01923e3),
        ("Test1.outb", "TwrBsMyt", 4, "N m", 27156.0e3),
        ("Test1.outb", "Fair1Ten", 3, "N", 34.6035e3),
        ("DLC1.1_0_NREL5MW_OC3_spar_0.outb", "RootMyb1", 10, "N m", 6050.81e3),
        ("FASTOutBin_ID4.outb", "RootMyb1", 10, "N m", 675.027e3),
        ("HAWC2_out_ascii.sel", "21", 4, "m/s", 1017.09),
        ("HAWC2_out_bin.sel", "28", 4, "m/s", 1409.67),
        ("Bladed_out_binary.%41", f"{BLADE}, at 0 m", 10, "N m", 1.08845e6),
        ("Bladed_out_ascii.$41", BLADE, 10, "N m", 1.05727e6),
    ],
)
def test_real_outputs_give_their_checked_equivalent_loads(
    real_data, name, channel, slope, unit, expected
):
    result = damage(real_data / "outputs" / name, "--channel", channel, "--slope", slope, "--json")
    (row,) = json.loads(result.stdout)
    assert (row["del"], row["unit"]) == (pytest.approx(expected, rel=1e-4), unit)


def test_many_files_in_parallel_keep_their_order_and_a_bad_one_stops_no_other(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(existing, "_WORTH_SHARING", 0)
    for size in range(12):
        cosine(tmp_path / f"{size:02}.outb", size)
    result = damage(
        tmp_path / "*.outb", "--channel=Load", "--slope=4", "--skip=20", "--cores=2", "--json"
    )
    rows = json.loads(result.stdout)
    assert [row["del"] for row in rows] == pytest.approx(1e3 * np.arange(1, 12) * 0.2**0.25)
    assert (result.exit_code, rows[0]["duration"]) == (1, 80)
    assert "00.outb: The channel 'Load' is constant" in result.stderr


@pytest.mark.parametrize(
    ("unit", "curve", "expected"),
    [("kN", "3:21", 16 * 1e5**3 / 1e21), ("MPa", "D:air", 16 * 100**3 / 10**12.164)],
)
def test_miner_damage_follows_the_curve(tmp_path, unit, curve, expected):
    result = damage(
        cosine(tmp_path / "a.outb", 100, unit),
        "--channel=Load",
        "--curve",
        curve,
        "--skip=20",
        "--csv",
    )
    header, row = (line.split(",") for line in result.stdout.splitlines())
    assert float(row[header.index("damage")]) == pytest.approx(expected)


def test_a_stress_curve_is_refused_for_a_force(tmp_path):
    assert (
        "are for stress"
        in damage(cosine(tmp_path / "a.outb", 1), "--channel=Load", "--curve=D").stderr
    )


def test_both_files_of_a_pair_count_once(real_data):
    result = damage(
        real_data / "outputs" / "HAWC2_out_bin.*", "--channel=28", "--slope=4", "--json"
    )
    assert len(json.loads(result.stdout)) == 1
