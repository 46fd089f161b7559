import pytest

from mudline import InputError
from mudline.config import load_config
from mudline.study.study import Study
from tests.studies import ROOT

BASE = "name: a\nsite: {records: [site.csv]}\n"
COMMAND = "simulator: {kind: command, command: [python, -V], output: o.csv}\n"
BOMB = "a: &a [1, 1, 1, 1, 1, 1, 1, 1]\n" + "".join(
    f"{b}: &{b} [{', '.join([f'*{a}'] * 8)}]\n" for a, b in zip("abcdefgh", "bcdefghi", strict=True)
)


@pytest.fixture
def load(tmp_path):
    (tmp_path / "site.csv").touch()

    def load(text, encoding="utf-8"):
        (tmp_path / "config.yaml").write_text(text, encoding=encoding)
        return load_config(tmp_path / "config.yaml")

    return load


def test_defaults_are_those_of_the_method_and_not_of_the_example(load, tmp_path):
    config = load(BASE + "design:\n  # seeds: 3\n", "utf-16")
    assert (config.design.conditions, config.design.seeds, config.design.system_points) == (
        200,
        11,
        50,
    )
    assert (config.simulator.duration, config.crop.seconds) == (1000, 400)
    assert config.site.records == [str(tmp_path / "site.csv")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BASE + "design: {seds: 3}", r"line 3: design.seds: unknown key. Did you mean 'seeds'\?"),
        (BASE + "fatigue: {details: {mudline: {wall: -0.06}}}", "wall: must be greater than 0"),
        (BASE + "fatigue: {details: {mudline: {wall: 60}}}", "in metres"),
        (BASE + "crop: {seconds: 1200}", "Crop less"),
        (BASE + "design: {conditions: 100000}", "limit of 5,000,000"),
        (BASE + "design: {seeds: 2}\ndesign: {seeds: 3}", "given twice"),
        (BASE + "turbine: nrel-5mw", "nrel-5mw-monopile"),
        (BASE + "fatigue: {details: {a: {channel: thrust}}}", "needs a curve"),
        (
            BASE + "fatigue: {details: {a: {channel: thrst, curve: {slopes: 3, log_a: 9}}}}",
            "'thrust'",
        ),
        (BASE + COMMAND, "diameter and wall"),
        (
            BASE + "simulator: {kind: command, command: python s.py, output: o.csv}",
            "list of arguments",
        ),
        (BASE + "simulator: {command: [x], output: o.csv}", "kind: command"),
        (BASE + "reliability: {endurance: {distribution: normal, mean: 1, std: 0.2}}", "lower: 0"),
        (
            BASE + "reliability: {yaw: {distribution: normal, mean: 99, std: 1, upper: 9}}",
            "almost all",
        ),
        (BASE.replace("site.csv", "gone*.csv"), "line 2: site.records: no file matches"),
        (BASE.replace("name: a", "name: ../a"), "cannot be used as a name"),
        ("site: {records: [site.csv]}", "name: is required"),
        ("name: a\nsite: [", "not valid YAML"),
        (BOMB, "aliases"),
        ("#" * 1_100_000, "limit"),
    ],
    ids=lambda value: value[-40:],
)
def test_a_mistake_is_named_with_its_remedy(load, text, message):
    with pytest.raises(InputError, match=message):
        Study.of(load(text))


def test_a_later_file_replaces_single_keys(load, tmp_path):
    load(BASE + "design: {seeds: 2, conditions: 9}")
    (tmp_path / "more.yaml").write_text("design: {seeds: 5}")
    config = load_config(tmp_path / "config.yaml", tmp_path / "more.yaml", overrides={"name": "b"})
    assert (config.name, config.design.seeds, config.design.conditions) == ("b", 5, 9)


def test_the_full_size_study_has_the_settings_of_the_report():
    study = Study.of(load_config(ROOT / "config" / "studies" / "d4.3.yaml"))
    assert study.main.runs == 110_000
    assert study.details[0].curve().damage(20) == pytest.approx((20 * 3.75**0.25) ** 5 / 10**16.13)


def test_a_command_gets_absolute_paths_but_for_the_files_of_the_run_itself(load, tmp_path):
    for name in ("case.json", "model.txt"):
        (tmp_path / name).touch()
    text = (
        BASE + "simulator: {kind: command, command: [python, ./case.json, --in=model.txt], output: "
        "o.csv}\nturbine: nrel-5mw-monopile"
    )
    config = load(text)
    assert config.simulator.command[1:] == ["./case.json", f"--in={tmp_path / 'model.txt'}"]
    before = Study.of(config).store_names["design"]
    (tmp_path / "model.txt").write_text("stiffer")
    assert Study.of(config).store_names["design"] != before
