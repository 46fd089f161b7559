"""`mudline run`: Snakemake with the bundled workflow, and progress in place of its chatter."""

import atexit
import gc
import json
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from subprocess import PIPE, STDOUT, Popen
from typing import TYPE_CHECKING, Annotated

from typer import Context, Option

from mudline.cli import snakemake_options
from mudline.cli.common import ConfigFiles, config_files
from mudline.errors import MudlineError

if TYPE_CHECKING:
    from mudline.study.study import Study

_RETRY_HELP = "Retry failed runs even if they are within the tolerance."
_TAIL = 25
_STOPS = signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT


def run(
    context: Context,
    configfile: ConfigFiles = None,
    directory: Annotated[
        Path | None, Option("--directory", "-d", help="The study's folder, if not this one.")
    ] = None,
    retry_failed: Annotated[bool, Option("--retry-failed", help=_RETRY_HELP)] = False,
) -> None:
    """Run the study, or go on with it.

    Other options go to Snakemake, such as --cores 4, --profile slurm and -n.
    """
    # Only the jobs do sums, and each idle thread of the library spins as NumPy is imported.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from mudline.config import load_config
    from mudline.execution import comparison, control, folders, markers, workflow
    from mudline.study.scenarios import studies_of
    from mudline.study.study import Study

    files, options = [path.absolute() for path in configfile or []], list(context.args)
    snakemake_options.check(options)
    if directory:
        os.chdir(directory)
    files, overrides = config_files(files), snakemake_options.overrides(options)
    study = Study.of(load_config(*files, overrides=overrides))
    everything = studies_of(files, overrides, study) if study.config.scenarios else [study]
    named = json.dumps([str(path.absolute()) for path in files])
    environment = os.environ | {workflow.CONFIG_VARIABLE: named}
    if retry_failed:
        environment[workflow.RETRY_VARIABLE] = "1"
    atexit.register(gc.freeze)  # Python need not search the libraries for garbage as it exits.
    command = snakemake_options.command(options)
    folders.check_snakemake_folders()
    if snakemake_options.wants_raw_output(options):
        os.execve(sys.executable, command, environment)

    environment[workflow.PARENT_VARIABLE] = str(os.getpid())
    for number, scenario in enumerate([study] if study.config.scenario else everything):
        print(end="\n" * bool(number))
        if not markers.is_done(scenario, "report"):
            folders.check_writable(scenario)
        control.refuse_if_running(scenario)
        control.set_aside_outdated(everything)
        environment[workflow.SCENARIO_VARIABLE] = scenario.config.scenario or ""
        _run(scenario, command, environment)
    if notice := comparison.compare(everything):
        print(f"\n{notice}")


def _run(study: "Study", command: list[str], environment: dict[str, str]) -> None:
    from mudline.cli.results import show_summary
    from mudline.execution import control, markers
    from mudline.results.summary import Summary

    # Damage that a job discovers in the store is mended by the next start.
    for _ in range(3):
        started = time.time()
        code, tail = _follow(study, command, environment)
        messages, mends_itself = control.job_errors(study, since=started)
        if not (code and mends_itself):
            break
    if code:
        raise MudlineError("\n".join(messages[:3]) or snakemake_options.explain_stop(tail))
    if markers.is_done(study, "report"):  # Or the user asked Snakemake for a part of the workflow.
        show_summary(Summary.read(study.paths.folder / "summary.json"))
        print(f"\nReport: {study.paths.folder / 'report.html'}")


def _follow(study: "Study", command: list[str], environment: dict[str, str]) -> tuple[int, str]:
    """Snakemake's exit code and last lines. All of them are in its log under `.snakemake/log`."""
    from mudline.cli.watching import Watcher
    from mudline.execution.launch import NOTICE

    process = Popen(
        command, env=environment, stdout=PIPE, stderr=STDOUT, text=True, errors="replace"
    )
    tail: deque[str] = deque(maxlen=_TAIL)

    def listen() -> None:
        for line in process.stdout or ():
            tail.append(line)
            if line.startswith(NOTICE):
                _say(line.removeprefix(NOTICE).rstrip())

    listener = threading.Thread(target=listen, daemon=True)
    listener.start()
    with _stopping(process):
        watcher = Watcher(study)
        while process.poll() is None:
            watcher.update()
            time.sleep(0.2)
    listener.join(2)
    return process.returncode, "".join(tail)


@contextmanager
def _stopping(process: Popen[str]) -> Iterator[None]:
    """Whatever ends this command ends the study first. A second signal does not wait for that."""

    def stop(number: int, frame: object) -> None:
        sys.exit(128 + number)

    # One that is ignored stays so, as under nohup.
    heeded = [number for number in _STOPS if signal.getsignal(number) != signal.SIG_IGN]
    before = {number: signal.signal(number, stop) for number in heeded}
    try:
        yield
    except BaseException:
        _say("\nStopping. Finished runs are stored, and the same command goes on from there.")
        process.terminate()
        process.wait()
        raise
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _say(text: str) -> None:
    with suppress(OSError):  # The terminal or the pipe may be gone.
        print(text, flush=True)
