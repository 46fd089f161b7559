"""Kernel herding against otkerneldesign, on one thread. Each figure is from a process of its own.

python benchmarks/herding.py
"""

import os
import subprocess
import sys
import time

import numpy as np


def select_runs(tool: str, n: int, count: int) -> None:
    points = np.random.default_rng(0).weibull(2, (count, 6))
    points = (points - points.min(axis=0)) / np.ptp(points, axis=0)
    if tool == "mudline":
        from mudline.design import herd

        herd(points[:50], 2)  # Loads the compiled code.
        start = time.process_time()
        picked = points[herd(points, n)]
    else:
        import openturns as ot
        from otkerneldesign import KernelHerding

        start = time.process_time()
        kernel = ot.ProductCovarianceModel([ot.MaternModel([200 ** (-1 / 6)], 2.5)] * 6)
        peer = KernelHerding(kernel=kernel, candidate_set=ot.Sample(points), is_greedy=True)
        picked = np.array(peer.select_design(n))
    print(time.process_time() - start, picked.sum())


def main() -> None:
    print(
        "| Tool | SelectedRuns | Of | CPU time | Memory | Sum of the picks |\n" + "|---" * 6 + "|"
    )
    threads = dict.fromkeys(
        ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OPENTURNS_NUM_THREADS"), "1"
    )
    for tool, n, count in (
        ("otkerneldesign", 200, 10_000),
        ("mudline", 200, 10_000),
        ("mudline", 500, 200_000),
    ):
        command = [sys.executable, __file__, tool, str(n), str(count)]
        child = subprocess.Popen(command, stdout=subprocess.PIPE, env=os.environ | threads)
        seconds, total = map(float, child.stdout.read().split())
        memory = os.wait4(child.pid, 0)[2].ru_maxrss / 1e3
        print(f"| {tool} | {n} | {count:,} | {seconds:.2f} s | {memory:,.0f} MB | {total:.6f} |")


if __name__ == "__main__":
    select_runs(sys.argv[1], *map(int, sys.argv[2:])) if sys.argv[1:] else main()
