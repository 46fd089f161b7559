"""One error lists all that is wrong with a config, and nothing that only follows from it."""

import copy
import json
import re
from contextlib import suppress

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from mudline import InputError
from mudline.config import load_config
from mudline.study.scenarios import studies_of
from mudline.study.study import Study
from mudline.text.documents import messages_of
from mudline.turbine import load_turbine, save_turbine

BASE = "name: a\nsite: {iec_class: IA, waves: false}\n"


@pytest.fixture
def errors(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def errors(*texts, **overrides):
        paths = [f"{name}.yaml" for name in "ab"[: len(texts)]]
        for path, text in zip(paths, texts, strict=True):
            (tmp_path / path).write_text(text)
        with pytest.raises(InputError) as caught:
            studies_of(paths, overrides)
        return messages_of(caught.value)

    return errors


def assert_starts(messages, starts):
    assert len(messages) == len(starts), messages
    assert [text[: len(start)] for text, start in zip(messages, starts, strict=True)] == starts


def test_every_kind_of_error_is_listed_with_its_line(errors):
    text = """\
name: a
site:
  records: [gone.csv, lost.csv]
turbine: nrel5
design:
  seeds: -1
  conditons: 9
  soil_range: [2, 3]
  yaw_range: [-60, 60]
crop: {seconds: 1200}
fatigue:
  details:
    pile: {diameter: 6, wall: 0.6, stress: axial}
    line: {channel: tension}
"""
    assert_starts(
        errors(text),
        [
            "a.yaml, line 3: site.records: no file matches 'gone.csv'",
            "a.yaml, line 3: site.records: no file matches 'lost.csv'",
            "a.yaml, line 4: turbine: 'nrel5' is neither",
            "a.yaml, line 6: design.seeds: must be greater than 0",
            "a.yaml, line 7: design.conditons: unknown key. Did you mean 'conditions'?",
            "a.yaml, line 8: design: soil_range must",
            "a.yaml, line 9: design: yaw_range must lie within",
            "a.yaml, line 10: crop.seconds (1200) leaves",
            "a.yaml, line 13: fatigue.details.pile.stress: must be",
            "a.yaml, line 13: fatigue.details.pile.wall: a wall of 0.6 m",
            "a.yaml, line 14: fatigue.details.line: a channel needs a curve",
        ],
    )


def test_several_errors_are_counted_and_one_is_only_itself(tmp_path):
    (path := tmp_path / "a.yaml").write_text(BASE + "design: {seds: 3}")
    with pytest.raises(InputError) as caught:
        load_config(path)
    assert str(caught.value) == f"{path}, line 3: design.seds: unknown key. Did you mean 'seeds'?"
    path.write_text(BASE + "design: {seds: 3}\ndesign: {seed: 1}")
    with pytest.raises(InputError, match=r"^There are 2 errors.\n  .*given twice.*\n  .*seds"):
        load_config(path)


@pytest.mark.parametrize(
    ("text", "key"),
    [
        (BASE.replace("name", "nmae"), "nmae"),
        (BASE.replace("site", "sites"), "sites"),
        ("name: a\nsite: {recrods: [a.csv]}", "site.recrods"),
        (BASE + "farm: {layot: a.csv}", "farm.layot"),
        (BASE + "simulator: {duration: 300}\ncrop: {second: 100}", "crop.second"),
        (BASE + "simulator: {duration: 300}\ncrop: {time: 100}", "crop.time"),
        (BASE + "simulator: {duration: 300}\ncrop: {seconds: x}", "crop.seconds"),
        (BASE + "simulator: {kind: comand, command: [a], output: b}", "simulator.kind"),
        (BASE + "simulator: {kind: command, comand: [a], output: b}", "simulator.comand"),
        (BASE + "design: {soil_range: [a, 2]}", "design.soil_range.0"),
        (BASE + "design: {soil_range: [2, 0.5], added_points: [{soil: 1.5}]}", "design"),
        (
            BASE + "reliability: {yaw: {distribution: normal, mean: 0, sdt: 5}}",
            "reliability.yaw.sdt",
        ),
        (BASE + "reliability: {soil: {distribution: constant}}", "reliability.soil"),
        (BASE + "reliability: {methods: [frm]}", "reliability.methods.0"),
        (
            BASE + "fatigue: {details: {a: {channel: b, curve: {log_a: 9}}}}",
            "fatigue.details.a.curve",
        ),
        (BASE + "frm: {layout: a}\nscenarios: {b: {farm: {clusters: 2}}}", "frm"),
        (BASE + "design: {seeds: 0}\nscenarios: {b: {design: {seed: 2}}, c: {}}", "design.seeds"),
        (BASE + "design: {soil_range: [2, 3]}\nscenarios: {b: {design: {seed: 2}}}", "design"),
        (BASE + "reliabilty: {}\nscenarios: {b: {reliability: {soil: {mean: 0.9}}}}", "reliabilty"),
    ],
)
def test_one_mistake_is_one_error(errors, text, key):
    (message,) = errors(text)
    assert re.match(rf"a.yaml, line \d+: {key}: ", message)


def test_each_scenario_has_its_own_errors_and_not_the_base_s(errors):
    text = """\
design: {seeds: 0}
scenarios:
  mended: {design: {seeds: 1}}
  again: {design: {seeds: 0}}
  short:
    simulator:
      duration: 300
    turbine: gone.fst
"""
    assert_starts(
        errors(BASE + text),
        [
            "a.yaml, line 3: design.seeds",
            "a.yaml, scenario again, line 6: design.seeds",
            "a.yaml, scenario short, line 9: crop.seconds (400) leaves",
            "a.yaml, scenario short, line 10: turbine: no file matches",
        ],
    )


def test_a_key_has_the_line_of_the_file_that_set_it_last(errors):
    first, second = BASE + "design: {seeds: 0, seed: -1, conditions: 0}", "design:\n  seeds: -1"
    assert_starts(
        errors(first, second, design={"conditions": "x"}),
        [
            "a.yaml, line 3: design.seed: ",
            "a.yaml + b.yaml, as overridden: design.conditions: ",
            "b.yaml, line 2: design.seeds: ",
        ],
    )
    assert_starts(errors("a: [", "- b"), ["a.yaml, line 1: not valid YAML", "b.yaml: must hold"])


def test_errors_that_need_the_turbine_are_listed_together_and_once(errors):
    text = """\
turbine: nrel-5mw-onshore
design: {soil_range: [0.5, 2]}
fatigue:
  details:
    a: {}
    b: {}
scenarios:
  same: {}
  more: {fatigue: {details: {c: {}}}}
"""
    assert_starts(
        errors(BASE + text),
        [
            "a.yaml, line 4: design.soil_range: is set, but",
            "a.yaml, line 7: fatigue.details.a: the size",
            "a.yaml, line 8: fatigue.details.b: the size",
            "Scenario more: a.yaml, line 11: fatigue.details.c: the size",
        ],
    )


def test_all_errors_of_a_turbine_file_are_listed(tmp_path):
    save_turbine(load_turbine("nrel-5mw-monopile"), path := tmp_path / "turbine.yaml")
    content = yaml.safe_load(path.read_text())
    content["operation"]["cut_out"] = 1
    content["controller"]["rated_sped"] = content["controller"].pop("rated_speed")
    content["blade_shape"]["chord"] = [-chord for chord in content["blade_shape"]["chord"]]
    content["monopile"]["wall"] = [1000 * wall for wall in content["monopile"]["wall"]]
    path.write_text(yaml.safe_dump(content))
    with pytest.raises(InputError) as caught:
        load_turbine(path)
    keys = [message.split(": ")[1] for message in messages_of(caught.value)]
    chords = [f"blade_shape.chord.{i}" for i in range(6)]
    assert keys == [*chords, "controller.rated_sped", "monopile", "operation"]


LAW = {"distribution": "normal", "mean": 1, "std": 0.1, "lower": 0.5}
SOLVER = {"kind": "command", "command": ["solver"], "output": "o.csv", "duration": 600}
CURVE = {"slopes": [3], "log_a": [12], "thickness_exponent": 0.2}
WHOLE = {
    "name": "a",
    "site": {"iec_class": "IA", "waves": False, "model": {"samples": 300}},
    "turbine": "nrel-5mw-monopile",
    "operation": {"cut_in": 4, "cut_out": 25, "downtime": 0.1},
    "simulator": {"duration": 600},
    "reference": {"runs": 9, "simulator": SOLVER},
    "design": {"seeds": 2, "yaw_range": [-9, 9], "variables": {"k": {"range": [0.5, 2]}}},
    "crop": {"seconds": 100},
    "fatigue": {"details": {"mudline": {"wall": 0.07, "curve": CURVE, "accept": ["wall"]}}},
    "reliability": {
        "soil": LAW,
        "variables": {"k": LAW},
        "models": {"b": {"critical_damage": LAW}},
    },
    "scenarios": {"s": {"reliability": {"soil": {"std": 0.2}}, "fatigue": {"details": {"t": {}}}}},
}


def keys_of(block):
    for key, value in block.items():
        yield (key,)
        yield from ((key, *rest) for rest in (keys_of(value) if isinstance(value, dict) else ()))


def spoilt(changes):
    """Each change gives a key another value, or with `...` a misspelt name."""
    content = json.loads(json.dumps(WHOLE))
    for (*blocks, key), value in changes:
        with suppress(KeyError, TypeError, AttributeError):
            block = content
            for name in blocks:
                block = block[name]
            block.update(
                {f"{key}x": block.pop(key)} if value is ... else {key: copy.deepcopy(value)}
            )
    return content


ODD = st.sampled_from([..., None, "x", "", -1, 0, 1e9, [], ["x"], [[1]], {}, {"x": 1}])


@settings(max_examples=150, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.sampled_from(list(keys_of(WHOLE))), ODD), min_size=1, max_size=4))
def test_any_spoilt_config_is_whole_or_has_an_input_error(changes):
    try:
        config = load_config(overrides=spoilt(changes))
    except InputError as error:
        found = messages_of(error)
    else:
        found = []
        assert type(config).model_validate(config.model_dump(exclude_unset=True)) == config
    assert all(message.startswith("The config") for message in found)


NUMBERS = [("design", "seeds"), ("crop", "seconds"), ("operation", "cut_in"), ("reference", "runs")]
NUMBERS += [("fatigue", "details", "mudline", "wall"), ("reliability", "variables", "k", "std")]


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.sets(st.sampled_from(NUMBERS), min_size=1), st.sampled_from([..., "x", -1]))
def test_there_are_as_many_errors_as_mistakes(keys, value):
    with pytest.raises(InputError) as caught:
        load_config(overrides=spoilt((key, value) for key in keys))
    named = sorted(text.split(": ")[1].removesuffix("x") for text in messages_of(caught.value))
    assert named == sorted(".".join(key) for key in keys)


def test_where_a_config_was_read_from_is_no_part_of_it(tmp_path):
    (tmp_path / "a.yaml").write_text(BASE)
    read, made = load_config(tmp_path / "a.yaml"), load_config(overrides=yaml.safe_load(BASE))
    assert read == made
    assert Study.of(read).keys == Study.of(made).keys
