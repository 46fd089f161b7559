import numpy as np
import pytest

from mudline.errors import InputError
from mudline.outputs import aligned
from mudline.outputs.reading import open_output
from tests.outputs.writers import bladed, out, outb, sel

TIME = np.arange(40) * 0.5


def outcome(path):
    try:
        output = open_output(path)
        series = output.series()
    except InputError as error:
        return str(error)
    return series.time, dict(series.channels), output.notes, vars(output.ledger)


def spoilt(text, rng):
    """With one slip in its last lines, or none."""
    lines = text.split("\n")
    row = len(lines) - rng.integers(2, 30)
    line, place = lines[row], rng.integers(len(lines[row]))
    slips = [
        [line],
        [line, ""],
        [line, line],
        [line[:place]],
        [line[:-4] + "    "],
        [line[:-9] + "*" * 9],
        [line.replace("E", "D")],
        ["#" + line[1:]],
        ["Max".ljust(10) + line[10:]],
        [" " * len(line)],
    ]
    lines[row : row + 1] = slips[rng.integers(len(slips))]
    text = "\n".join(lines) + "\n" * rng.integers(2)
    return text[: -3 if rng.random() < 0.1 else None].replace("\n", rng.choice(["\n", "\r\n"]))


@pytest.mark.parametrize("solver", ["openfast", "hawc2", "bladed"])
def test_aligned_text_gives_what_reading_it_line_by_line_gives(tmp_path, monkeypatch, solver):
    rng, find, found = np.random.default_rng(1), aligned.AlignedRows.find, []

    def watched(*arguments):
        found.append(find(*arguments))
        return found[-1]

    for _ in range(80):
        values = rng.normal(size=(40, 3, 2)) * 10.0 ** rng.integers(-9, 9)
        if solver == "openfast":
            path = data = tmp_path / "a.out"
            path.write_text("\n".join(out(TIME, values[:, 0, 0])) + "\n")
        elif solver == "hawc2":
            path, data = sel(tmp_path / "a.sel", TIME + 0.5, values[:, 0, 0]), tmp_path / "a.dat"
        else:
            path = bladed(tmp_path / "a.%01", "Mx My", values, stations="AXIVAL\t0 1 2", text=True)
            data = tmp_path / "a.$01"
        data.write_bytes(spoilt(data.read_text(), rng).encode())
        monkeypatch.setattr(aligned.AlignedRows, "find", watched)
        quick = outcome(path)
        monkeypatch.setattr(aligned.AlignedRows, "find", lambda *_: None)
        np.testing.assert_equal(quick, outcome(path))
    assert 10 < sum(map(bool, found)) < 70


def test_only_the_channels_that_are_named_are_kept(tmp_path):
    names, path = ["Mx", "My", "Fx", "Fy", "Other"], tmp_path / "a.outb"
    path.write_bytes(outb(3, TIME, [(name, TIME) for name in names], ["kN", "", "N", "N", "N"]))
    output = open_output(path)
    series = output.series(needed=["-mx", "My [kN] [rounded]"], only=["fx", "Absent"])
    assert list(series.channels) == ["Mx", "My", "Fx"]
    assert series.derive({"turned": "-mx"}).channels["turned"] == pytest.approx(-1e3 * TIME)
    assert list(output.series(needed=["Mx"]).channels) == names
    assert list(output.series(needed=["Mz"], only=[]).channels) == names
