"""The rule `wind`: one wind field for each realisation of a block that still has runs to do."""

from pathlib import Path

from mudline.errors import RunError
from mudline.execution.launch import Launch
from mudline.execution.runs.steady import SteadySimulator
from mudline.execution.runs.stored import StoredRuns
from mudline.store.files import write_hdf5
from mudline.store.series import write_wind
from mudline.study.runsets.campaign import Campaign, Realisation
from mudline.study.runsets.run_set import RunSet
from mudline.threads import in_threads


def write_fields(
    launch: Launch, run_set: RunSet, runs: range, plan: Path, output: Path, threads: int
) -> None:
    stored = StoredRuns(launch, run_set, verifies=False)
    realisations = Campaign.read(run_set, plan).realisations(runs)
    wanted = {realisation.name: realisation for realisation in filter(stored.pending, realisations)}
    simulator = SteadySimulator(run_set, stored.store.folder)
    with write_hdf5(output) as file:

        def make(realisation: Realisation) -> None:
            try:
                if field := simulator.make_wind(realisation.nominal):
                    write_wind(file, realisation.name, field)
            except RunError as error:
                # The simulate stage tries once more, and records the failure with its runs.
                print(f"No wind for {realisation.nominal}: {error}")

        in_threads(make, wanted.values(), threads)
    print(f"Made {len(wanted)} wind fields.")
