"""Stands in for `openfast`, by replaying a recorded output. It obeys the folder SOLVER_CONTROL."""

import json
import os
import shutil
import sys
from pathlib import Path


def main():
    if sys.argv[1] == "-v":
        print("OpenFAST-v0-stand-in")
        return
    control, deck = Path(os.environ["SOLVER_CONTROL"]), Path(sys.argv[1])
    orders = json.loads((control / "orders.json").read_text())
    keys = {}
    for path in (deck, *Path().glob("*ElastoDyn.dat")):
        keys |= {
            words[1]: words[0]
            for words in reversed(list(map(str.split, path.read_text().splitlines())))
            if len(words) > 1 and words[1] not in keys
        }
    with (control / "calls").open("a") as calls:
        calls.write(
            json.dumps({key: float(keys[key]) for key in ("DT", "TMax", "RotSpeed")}) + "\n"
        )
    if float(keys["DT"]) > orders.get("stable_below", 1):
        print(Path(orders["log"]).read_text())
        sys.exit(1)
    shutil.copyfile(orders["output"], deck.with_suffix(".outb"))


if __name__ == "__main__":
    main()
