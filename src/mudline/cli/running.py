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
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from subprocess import PIPE, STDOUT, Popen
from typing import TYPE_CHECKING, Annotated

from typer import Context, Option

from mudline.cli import snakemake_options
from mudline.cli.common import ConfigFiles, config_files
from mudline.errors import MudlineError

if TYPE_CHECKING:
    from mudline.cli.watching import Watcher
    from mudline.study.study import Study

_RETRY_HELP = "Retry failed runs even if they are within the tolerance."
_DIRECTORY_HELP = "The study's folder, if not this one."
RetryFailed = Annotated[bool, Option("--retry-failed", help=_RETRY_HELP)]
Directory = Annotated[Path | None, Option("--directory", "-d", help=_DIRECTORY_HELP)]
_TAIL = 25
_STOPS = signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT


def run(
    context: Context,
    configfile: ConfigFiles = None,
    directory: Directory = None,
    retry_failed: RetryFailed = False,
) -> None:
    """Run the study, or go on with it.

    Other options go to Snakemake, such as --cores 4, --profile slurm and -n.
    """
    start = prepare(context, configfile, directory, retry_failed)
    from mudline.cli.results import show_summary
    from mudline.cli.watching import Watcher
    from mudline.execution import comparison, markers
    from mudline.results.summary import Summary

    start.hand_over_if_raw()
    for number, study in enumerate(
        [start.study] if start.study.config.scenario else start.everything
    ):
        print(end="\n" * bool(number))
        start.make_way(study)
        start.follow(study, Watcher)
        if markers.is_done(study, "report"):  # Or the user asked for a part of the workflow.
            show_summary(Summary.read(study.paths.folder / "summary.json"))
            print(f"\nReport: {study.paths.folder / 'report.html'}")
    if notice := comparison.compare(start.everything):
        print(f"\n{notice}")


@dataclass(frozen=True)
class Invocation:
    """Snakemake's `command` for a `study`. `everything` has the study of each scenario."""

    study: "Study"
    everything: list["Study"]
    command: list[str]
    environment: dict[str, str]

    def hand_over_if_raw(self) -> None:
        """Become Snakemake, if the user asks for its own words."""
        if snakemake_options.wants_raw_output(self.command):
            os.execve(sys.executable, self.command, self.environment)

    def make_way(self, study: "Study") -> None:
        from mudline.execution import control, folders, markers

        if not markers.is_done(study, "report"):
            folders.check_writable(study)
        control.refuse_if_running(study)
        control.set_aside_outdated(self.everything)

    def follow(self, study: "Study", watcher: type["Watcher"]) -> None:
        """Run the workflow of one scenario to its end, or raise what stopped it."""
        from mudline.execution import control, workflow

        environment = self.environment | {workflow.PARENT_VARIABLE: str(os.getpid())}
        environment[workflow.SCENARIO_VARIABLE] = study.config.scenario or ""
        # Damage that a job discovers in the store is mended by the next start.
        for _ in range(3):
            started = time.time()
            code, tail = _follow(study, self.command, environment, watcher)
            messages, mends_itself = control.job_errors(study, since=started)
            if not (code and mends_itself):
                break
        if code:
            raise MudlineError("\n".join(messages[:3]) or snakemake_options.explain_stop(tail))


def prepare(
    context: Context,
    configfile: list[Path] | None,
    directory: Path | None,
    retry_failed: bool,
    targets: Sequence[str] = (),
) -> Invocation:
    """Check the options and the config. `targets` are rules, in place of the default one."""
    # Only the jobs do sums, and each idle thread of the library spins as NumPy is imported.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from mudline.config import load_config
    from mudline.execution import folders, workflow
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
    folders.check_snakemake_folders()
    return Invocation(
        study, everything, snakemake_options.command([*targets, *options]), environment
    )


def _follow(
    study: "Study", command: list[str], environment: dict[str, str], watch: type["Watcher"]
) -> tuple[int, str]:
    """Snakemake's exit code and last lines. All of them are in its log under `.snakemake/log`."""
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
        watcher = watch(study)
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
