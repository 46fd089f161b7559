"""The time of the default reliability stage on one core, for 50 system points.

    python benchmarks/reliability_stage.py

It runs a small study on the example's record first. The stage's work does not depend on its size.
"""

import contextlib
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from threadpoolctl import threadpool_limits

from mudline.config import load_config
from mudline.stages.reliability import write_reliability
from mudline.study.study import Study

RECORD = Path(__file__).absolute().parents[1] / "config" / "data" / "synthetic_site.csv"
CONFIG = f"""
name: timed
site: {{records: ["{RECORD}"], wind_height: 90}}
simulator: {{duration: 200}}
crop: {{seconds: 120}}
design: {{conditions: 12, seeds: 1, system_points: 50}}
"""

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Path("config.yaml").write_text(CONFIG)
        subprocess.run([sys.executable, "-m", "mudline", "run"], check=True, capture_output=True)
        study = Study.of(load_config("config.yaml"))
        inputs = map(study.paths.result, ("lifetime", "surrogate"))
        with threadpool_limits(1):
            start = time.process_time()
            write_reliability(study, *inputs, Path("reliability.nc"))
            print(f"{time.process_time() - start:.1f} CPU seconds at the defaults.")
