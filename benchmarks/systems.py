"""A series system of 100 parts, beside an earlier release: `python benchmarks/systems.py [REVISION]`."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]


def seconds() -> list[float]:
    """For parts that each have a variable of their own, and for parts that share five."""
    import relkit as rk

    unit, rng = rk.Normal(mean=0, std=1), np.random.default_rng(0)
    own = [rk.Problem({"t": unit, f"x{i}": unit}, f"{4 + i / 100} - t - x{i}") for i in range(100)]
    five = {f"x{i}": unit for i in range(5)}
    shared = [rk.Problem(five, "8" + "".join(f" + {rng.uniform(0.3, 1.7)}*{x}" for x in five)) for _ in own]
    times = []
    for problems in (own, shared):
        firsts, start = [rk.form(problem) for problem in problems], time.process_time()
        rk.series_system(firsts)
        times.append(time.process_time() - start)
    return times


def run_in(tree: Path | str) -> list[float]:
    command = [sys.executable, "-c", "import systems; print(*systems.seconds())"]
    environment = os.environ | {"PYTHONPATH": str(ROOT / "benchmarks"), "OMP_NUM_THREADS": "1"}
    return [float(word) for word in subprocess.check_output(command, cwd=tree, env=environment).split()]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", (*sys.argv, "20d1ebd")[1], "relkit"], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
        for name, ours, theirs in zip(
            ["101 variables", "5 variables"], run_in(ROOT), run_in(folder), strict=True
        ):
            print(f"{name}: {ours:.2f} s against {theirs:.2f} s, a ratio of {ours / theirs:.3f}")
