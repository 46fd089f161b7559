import json

import numpy as np
import pytest
from typer.testing import CliRunner

from mudline.cli import app
from mudline.outputs import measuring
from tests.outputs.writers import bladed, out, outb, sel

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
    monkeypatch.setattr(measuring, "_WORTH_SHARING", 0)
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


def rows_of(*arguments):
    return json.loads(damage(*arguments, "--json").stdout)


def test_the_unit_that_a_message_offers_can_be_pasted(tmp_path):
    path = cosine(tmp_path / "a.outb", 100, unit="")
    offer = damage(path, "--channel=Load", "--slope=4").stderr.split("'")[-2]
    (row,) = rows_of(path, "--channel", offer, "--slope=4", "--skip=20")
    assert (row["del"], row["unit"]) == (pytest.approx(1e5 * 0.2**0.25), "N")


def test_a_unit_may_repeat_the_files_but_not_contradict_it(tmp_path):
    path = cosine(tmp_path / "a.outb", 100)
    assert len(rows_of(path, "--channel=Load (kN)", "--slope=4")) == 1
    assert "a unit already" in damage(path, "--channel=Load [N]", "--slope=4").stderr


@pytest.mark.parametrize(
    ("unit", "options", "expected", "told"),
    [
        ("µm/m", ["--curve=D:air"], 16 * 105**3 / 10**12.164, "210 GPa"),
        ("-", ["--curve=3:30", "--youngs-modulus=70"], 16 * 35e6**3 / 1e30, "70 GPa"),
        ("ue", ["--curve=3:-5"], 16 * 5e-4**3 / 1e-5, "ranges in m/m"),
    ],
)
def test_a_strain_has_its_del_in_strain_and_its_damage_by_a_stated_modulus(
    tmp_path, unit, options, expected, told
):
    path = cosine(tmp_path / "a.outb", 500, unit)
    (row,) = rows_of(path, "--channel=Load [microstrain]", "--slope=4", "--skip=20", *options)
    assert (row["del"], row["damage"]) == pytest.approx((5e-4 * 0.2**0.25, expected))
    assert (row["unit"], told in row["notes"][0]) == ("m/m", True)


def test_likely_slips_of_scale_are_named(tmp_path):
    strain, stress = (cosine(tmp_path / f"{unit}.outb", 500, unit) for unit in ("strain", "MPa"))
    assert "microstrain" in damage(strain, "--channel=Load", "--slope=4").stderr
    assert "for MPa" in damage(stress, "--channel=Load", "--curve=3:12").stderr
    refused = damage(strain, "--channel=Load", "--curve=D", "--youngs-modulus=2.1e11")
    assert "in GPa" in str(refused.exception)


def test_few_values_and_lines_left_out_are_told_in_text_and_in_json(tmp_path):
    lines = [*out(TIME, 5e4 + 30 * np.sin(TIME / 2)), "The solver gave up"]
    (tmp_path / "a.out").write_text("\n".join(lines))
    result = damage(tmp_path / "a.out", "--channel=Load", "--slope=4", "--json")
    (row,) = json.loads(result.stdout)
    footer, values = row["notes"]
    assert ("1 line of a footer" in footer, "only 7 distinct values" in values) == (True, True)
    assert result.stderr == f"Note: {footer}\nNote: {values}\n"
    assert row["lines"]["read"] + sum(row["lines"]["skipped"].values()) == len(lines)


@pytest.mark.parametrize(
    ("names", "kept"),
    [
        (["a.sel", "./a.sel"], "a.sel"),
        (["a.dat", "a.sel"], "a.sel"),
        (["a.$41", "a.%41"], "a.%41"),
        (["a.%41", "a.$PJ", "a.$41"], "a.$PJ"),
        (["a.out", "link.out", "a.out"], "a.out"),
    ],
)
def test_an_output_that_is_named_twice_counts_once(tmp_path, monkeypatch, names, kept):
    monkeypatch.chdir(tmp_path)
    sel(tmp_path / "a.sel", TIME, np.sin(TIME))
    bladed(tmp_path / "a.%41", "Fx", np.sin(TIME)[:, None])
    bladed(tmp_path / "a.%42", "Fy", np.sin(TIME)[:, None])
    (tmp_path / "a.$PJ").touch()
    (tmp_path / "a.out").write_text("\n".join(out(TIME, np.sin(TIME), name="Fx")))
    (tmp_path / "link.out").symlink_to("a.out")
    (row,) = rows_of(*names, "--channel=Fx", "--slope=4")
    assert (row["file"], "counted once" in row["notes"][0]) == (kept, True)


def test_a_copy_and_one_run_in_two_formats_get_a_note(tmp_path):
    paths = [
        cosine(tmp_path / f"{name}.outb", size) for name, size in zip("abc", (1, 2, 1), strict=True)
    ]
    (tmp_path / "b.out").write_text("\n".join(out(TIME, np.sin(TIME))))
    a, b, c, text = rows_of(*paths, tmp_path / "b.out", "--channel=Load", "--slope=4")
    assert a["notes"] == b["notes"] == []
    assert f"same values as {paths[0]}" in c["notes"][0]
    assert "seem to be one run" in text["notes"][0]


@pytest.mark.parametrize(
    ("slopes", "of_first", "of_second"),
    [
        (["3,4"], [3, 4], [3, 4]),
        (["3", "4"], [3], [4]),
        (["3", "4", "5"], [3, 4, 5], [3, 4, 5]),
        (["8, 10", "3.5"], [8, 10], [3.5]),
    ],
)
def test_several_slopes_give_a_row_each_for_the_reference_cycles(
    tmp_path, slopes, of_first, of_second
):
    wave, path = np.cos(2 * np.pi * TIME / 5), tmp_path / "a.outb"  # 20 cycles.
    path.write_bytes(outb(3, TIME, [("A", wave), ("B", 3 * wave)], ["N", "N"]))
    options = "--channel=A", "--channel=B", *(f"--slope={text}" for text in slopes)
    expected = [("A", m, 2) for m in of_first] + [("B", m, 6) for m in of_second]
    for more, cycles in (([], 100), (["--reference-cycles=1e7"], 1e7)):
        rows = rows_of(path, *options, *more)
        assert [(row["channel"], row["slope"], row["del"]) for row in rows] == [
            (name, m, pytest.approx(size * (20 / cycles) ** (1 / m))) for name, m, size in expected
        ]
        assert {row.get("reference_cycles") for row in rows} == {1e7 if more else None}


@pytest.mark.parametrize(
    "options", ["--slope=3,x", "--slope=3,nan", "--slope=4 --cycles=0", "--curve=D --cycles=1e7"]
)
def test_slopes_and_reference_cycles_that_mean_nothing_are_refused(tmp_path, options):
    result = damage(cosine(tmp_path / "a.outb", 1), "--channel=Load", *options.split())
    assert options.split()[-1].partition("=")[0][2:] in str(result.exception)
