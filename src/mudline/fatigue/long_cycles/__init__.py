"""Long cycles: what joining a record's periods in time order adds to counting each run apart.

`plan_joining` matches the record to a study's runs, once. The `Joining` that it returns then gives
the `AddedCycles` of each place from those runs' residues. No further run is needed.
"""

from mudline.fatigue.long_cycles.added import AddedCycles
from mudline.fatigue.long_cycles.inputs import Events, Outages, Record, Runs
from mudline.fatigue.long_cycles.joining import Joining, plan_joining
from mudline.fatigue.long_cycles.obstacles import Cause, Obstacle, likely_factors

__all__ = [
    "AddedCycles",
    "Cause",
    "Events",
    "Joining",
    "Obstacle",
    "Outages",
    "Record",
    "Runs",
    "likely_factors",
    "plan_joining",
]
