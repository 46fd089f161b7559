"""The controlling process's side of the workers."""

import json
import os
import subprocess
import sys
import threading
from collections.abc import Mapping
from contextlib import suppress

import psutil

_MOST_IDLE = 4
# One that holds more after a job is ended, so that the next job has room below 1 GB.
_MOST_BYTES = 650e6


class _Worker:
    def __init__(self, environment: Mapping[str, str]) -> None:
        self.environment = environment
        (requests, self._requests), (self._answers, answers) = os.pipe(), os.pipe()
        # With -P, no file in the study's folder can pass for a library.
        command = [
            sys.executable,
            "-P",
            "-m",
            f"{__package__}.serving",
            f"{requests}",
            f"{answers}",
        ]
        try:
            self.process = subprocess.Popen(command, env=environment, pass_fds=(requests, answers))
        finally:
            os.close(requests)
            os.close(answers)

    def run(self, script: str) -> bool:
        """Whether it lived to say that the script is done."""
        with suppress(BrokenPipeError):
            os.write(self._requests, f"{json.dumps(script)}\n".encode())
        return bool(os.read(self._answers, 1))

    def is_fit(self) -> bool:
        with suppress(psutil.Error):
            is_alive = self.process.poll() is None
            return is_alive and psutil.Process(self.process.pid).memory_info().rss <= _MOST_BYTES
        return False

    def end(self) -> int:
        """Its exit code. Waiting for it also adds its CPU time to that of this process."""
        os.close(self._requests)
        os.close(self._answers)
        return self.process.wait()


class Workers:
    """As many are started as there are scripts at once. Any thread may `run` one."""

    def __init__(self) -> None:
        self._idle: list[_Worker] = []
        self._lock, self._room = threading.Lock(), _MOST_IDLE

    def run(self, script: str, environment: Mapping[str, str]) -> None:
        """Raises `CalledProcessError` if the script fails, or its worker is killed."""
        worker = self._take(environment)
        if not worker.run(script):
            if code := worker.end():
                raise subprocess.CalledProcessError(code, f"{sys.executable} {script}")
        elif worker.is_fit():
            self._keep(worker)
        else:
            worker.end()

    def close(self) -> None:
        """End the idle ones now, and any others as their scripts end."""
        self._room = 0
        self._keep()

    def _take(self, environment: Mapping[str, str]) -> _Worker:
        """The one that was busy last, which is the likeliest to have all that the script needs."""
        while True:
            with self._lock:
                alike = [worker for worker in self._idle if worker.environment == environment]
                if not alike:
                    return _Worker(environment)
                self._idle.remove(worker := alike[-1])
            if worker.is_fit():
                return worker
            worker.end()

    def _keep(self, *workers: _Worker) -> None:
        with self._lock:
            self._idle += workers
            surplus = [self._idle.pop(0) for _ in range(len(self._idle) - self._room)]
        for worker in surplus:
            worker.end()
