"""The manual's page of a deck's keys, made from their table: `make docs`."""

import sys
from itertools import groupby
from pathlib import Path

from mudline.simulators.openfast.keys.checks import CHECKS
from mudline.simulators.openfast.keys.conditions import Clause
from mudline.simulators.openfast.keys.table import Row, Rule, rows

NAME = "deck-keys.md"
_INTRODUCTION = """\
# The keys of a deck

This page lists the input keys of OpenFAST 3.5, 4 and 5 and of ROSCO 2.5 to 2.10, with what
[a run of OpenFAST](openfast.md) and [the twin](twin.md) make of each. `make docs` writes it from
the table that both follow. A study warns of any other key in these files. Labels are compared
without case and brackets.

| In a run | Meaning |
|---|---|
| Model | It describes your turbine, or the physics that you chose for it, and is used as it is |
| Numerics | It is used as it is. mudline does not check that the solution has converged |
| Output | It changes only what is written |
| Unused | Another key that a run sets, replaces or refuses leaves it without effect |
| Required | A study needs one wind turbine, with InflowWind, AeroDyn and ServoDyn |
| Set | Every run sets it |
| Replaced | The run's copy gets another value, with a warning, unless `simulator.keep` lists it |
| Warning | The study's warnings name it |
| Error | The study stops before any job, unless `simulator.keep` lists the key |

The files of MAP++, FEAMooring, OrcaFlex, ExtPtfm, OLAF, ice, furling, the tail fin, acoustics and
controllers other than ROSCO are not checked. Neither are the rows of MoorDyn's tables.
"""
_TITLES = {
    "main": "The main file",
    "Tower": "ElastoDyn's tower",
    "Blade": "ElastoDyn's blades",
    "BeamBlade": "BeamDyn's blades",
    "AeroBlade": "AeroDyn's blades",
    "Aerofoil": "Aerofoils",
    "StC": "Structural controllers",
    "SeaState": "SeaState, which is part of HydroDyn in 3.5",
    "SSI": "SubDyn's soil springs",
    "MoorDyn": "MoorDyn's options",
    "ROSCO": "ROSCO's DISCON.IN",
}
_TESTS = {
    "on": "on",
    "off": "off",
    "given": "a number",
    "<": "below",
    ">": "above",
    "=": "",
    "!=": "other than",
    "beyond": "larger in size than",
}
_SENTENCES = {
    "set": "Set: {text}.",
    "mend": "**Replaced** by {text}{condition}, as {effect}.",
    "warn": "**Warning**{condition}: {text}.",
    "refuse": "**Error**{condition}: {text}.",
    "takes": "Taken. {text}.",
    "none": "No part.",
    "with": "As `{text}`.",
    "refused": "A deck that uses it has no twin.",
    "without": "**Left out**{condition}: {text}.",
}


def page() -> str:
    lines = [_INTRODUCTION]
    for kind, of_kind in groupby(rows(), lambda row: row.kind):
        lines += [f"## {_TITLES.get(kind, kind)}\n", "| Keys | In a run | In the twin |"]
        lines += ["|---|---|---|", *map(_line, of_kind), ""]
    return "\n".join(lines)


def _line(row: Row) -> str:
    names = "Columns " * row.are_columns + ", ".join(f"`{name}`" for name in row.written.split())
    run, twin = (" ".join(map(_sentence, rules)) for rules in (row.run, row.twin))
    return f"| {names} | {run} | {twin} |"


def _sentence(rule: Rule) -> str:
    if rule.action not in _SENTENCES:
        return f"{rule.action.capitalize()}."
    clauses = Clause.all_of(rule.condition)
    words = " and ".join(_words(clause) for clause in clauses if not clause.is_negated)
    if exceptions := [_words(clause) for clause in clauses if clause.is_negated]:
        words += f" (unless {' or '.join(exceptions)})"
    template, text = _SENTENCES[rule.action], rule.text.format(keys="it")
    sentence = template.format(text=text, condition=f" if {words}", effect=rule.effect)
    return sentence.removesuffix(" .")


def _words(clause: Clause) -> str:
    if clause.test in CHECKS:
        return str(CHECKS[clause.test].__doc__)
    operand = "the run's length" if clause.operand == "duration" else clause.operand
    operand = f"`{operand}`" if any(map(str.isupper, clause.operand)) else operand
    subject = f"`{clause.key}`" if clause.key else "it"
    return " ".join(filter(None, (subject, "is", _TESTS[clause.test], operand)))


if __name__ == "__main__":
    Path(sys.argv[1], NAME).write_text(page(), encoding="utf-8")
