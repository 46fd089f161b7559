from pathlib import Path

import pytest
from snakemake.cli import get_argument_parser

from mudline.cli.spelling import respell
from mudline.errors import InputError


@pytest.fixture(scope="module")
def parser():
    return get_argument_parser()


@pytest.mark.parametrize(
    "options",
    [
        "--configfile a.yaml b.yml c.json --cores 2",
        "report --configfiles a b.yaml",
        "--configfiles=a.yaml -n",
        "--config name=x scenario=y -k",
        "--config=name=x -k",
        "-Cname=dummy --dir there",
        "-C name=x --direc=there",
        "--config name=x -- report",
    ],
)
def test_options_mean_what_they_would_to_snakemake(parser, options):
    theirs, words = parser.parse_args(options.split()), respell(["run", *options.split()])[1:]
    files = []
    while "--configfile" in words:
        at = words.index("--configfile")
        files.append(Path(words[at + 1]))
        del words[at : at + 2]
    ours = parser.parse_args(words)
    assert files == theirs.configfile
    for name in ("config", "directory", "targets", "cores", "dryrun", "keep_going"):
        assert getattr(ours, name) == getattr(theirs, name)
    assert ("--config" in words) == bool(theirs.config)
    assert any(word.startswith("--directory") for word in words) == bool(theirs.directory)


def test_no_setting_is_lost_where_config_is_given_twice():
    words = respell(["run", "--config", "a=1", "-k", "-C", "b=2"])
    assert " ".join(words) == "run -k --config a=1 b=2"


@pytest.mark.parametrize(
    "words", ["", "--version", "damage -Ca.out --channel x", "run --configfile", "plan --dir x"]
)
def test_other_words_are_left_to_the_parser(words):
    assert respell(words.split()) == words.split()


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        ("report", "`mudline run` writes"),
        ("plan my.yaml", "--configfile my.yaml"),
        ("status site", "cd site"),
    ],
)
def test_a_usual_mistake_gets_its_remedy(words, remedy, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("site").mkdir()
    Path("site", "config.yaml").touch()
    with pytest.raises(InputError, match=remedy):
        respell(words.split())


def test_later_configs_after_one_option_override_earlier_ones(study):
    (study.folder / "more.yaml").write_text("design: {seeds: 3}")
    assert "24 new" in study.mudline("plan", "--configfile", "config.yaml", "more.yaml")
