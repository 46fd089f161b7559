"""Snakemake's ways to name configs and a folder, in the one spelling that mudline reads."""

from pathlib import Path

from mudline.errors import InputError

_CONFIG_ENDINGS = (".yaml", ".yml", ".json")
_OF_THE_WORKFLOW = ("run", "size")
_OF_A_STUDY = ("plan", "status", "clean", "cases", "train")  # These take nothing but options.


def respell(words: list[str]) -> list[str]:
    """`words` follow the program's name. Each config file gets a `--configfile` of its own, and
    all settings one `--config`, as Snakemake would heed only the last of several."""
    command, rest = "".join(words[:1]), words[1:]
    _refuse_usual_mistakes(command, rest)
    spelled: list[str] = words[:1]
    settings: list[str] = []
    while rest and rest[0] != "--":
        word = rest.pop(0)
        name, sign, value = word.partition("=")
        if word.startswith("-C"):
            name, value = "--config", word[2:].removeprefix("=")
            sign = "=" if value else ""
        if name in ("--configfile", "--configfiles"):
            spelled += ["--configfile", *([value] if sign else rest[:1])]
            rest = rest if sign else rest[1:]
            while rest and rest[0].endswith(_CONFIG_ENDINGS) and not rest[0].startswith("-"):
                spelled += ["--configfile", rest.pop(0)]
        elif command in _OF_THE_WORKFLOW and name == "--config":
            settings += [value] if sign else []
            while rest and not rest[0].startswith("-"):
                settings.append(rest.pop(0))
        elif (
            command in _OF_THE_WORKFLOW
            and name.startswith("--dir")
            and "--directory".startswith(name)
        ):
            spelled.append(f"--directory{sign}{value}")
        else:
            spelled.append(word)
    return [*spelled, *(["--config", *settings] if settings else []), *rest]


def _refuse_usual_mistakes(command: str, rest: list[str]) -> None:
    if command == "report":
        raise InputError(
            "There is no command `report`. `mudline run` writes results/NAME/report.html, and "
            "repeats no stored run to do so."
        )
    if command in _OF_A_STUDY and rest and not rest[0].startswith("-"):
        if rest[0].endswith(_CONFIG_ENDINGS):
            raise InputError(f"A config needs its option: --configfile {rest[0]}")
        if Path(rest[0], "config.yaml").is_file():
            raise InputError(f"`mudline {command}` works in a study's folder: cd {rest[0]}")
