"""How much faster polarisac is than NumPy and CVXOPT: the median of five runs on one core.

Both sides take turns on the same channels, at the paper's defaults. A run's ratio is that of their
total times. Needs Go, and Debian's python3-scipy, python3-cvxopt and libopenblas0-pthread.
"""
import argparse
import os
import subprocess
import sys
import tempfile
import time
from itertools import zip_longest
from pathlib import Path
from statistics import mean, median

sys.dont_write_bytecode = True
os.environ["OPENBLAS_NUM_THREADS"] = "1"
for name in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"):  # let OpenBLAS choose its fastest kernels
    os.environ.pop(name, None)

import numpy as np

import extensions
import reference
import wideband

SOLVERS = {"ep-prmgd": reference.ep_prmgd, "ep-lbfgs": extensions.repaired, "alm": reference.alm}
JOBS = [*SOLVERS, "wideband", "bound"]


def write_scene(seed, file):
    paths = reference.draw(seed)
    rows = [("user", k + 1, *path) for k, user in enumerate(zip(*paths["users"])) for path in zip(*user)]
    delays = np.random.default_rng([seed, 1]).exponential(100, len(rows))  # in ns, as in wideband.subcarriers
    rows += [("target" if q < paths["T"] else "clutter", "", *path) for q, path in enumerate(zip(*paths["objects"]))]
    lines = ["kind,user,angle_rad,gain_re,gain_im,chi,phase_hh_rad,phase_hv_rad,phase_vh_rad,phase_vv_rad,delay_ns"]
    for (kind, user, angle, gain, J), delay in zip_longest(rows, delays, fillvalue=0):
        lines.append(",".join(map(str, [kind, user, angle, gain.real, gain.imag, abs(J[0, 1] / J[0, 0]) ** 2, *np.angle(J).ravel(), delay])))
    file.write_text("\n".join(lines) + "\n")


def baseline(job, seed, result):
    """Seconds, and what was reached."""
    if job == "bound":
        arrays, start = dict(np.load(result)), time.perf_counter()
        watts = extensions.least_power(arrays)
        return time.perf_counter() - start, watts
    if job == "wideband":
        seconds, models = wideband.timed(seed, 8)
        return seconds, wideband.objective_db(models)
    seconds, m = reference.timed(SOLVERS[job], seed)
    return seconds, mean([reference.db(m.sinr.min()), reference.db(m.scnr.min())])


def run(job, seeds, kernels, folder):
    """The mean seconds and value over the seeds: of each kernel, then of the baseline."""
    scene, result, draws = folder / "scene.csv", folder / "result.npz", []
    for seed in seeds:
        write_scene(seed, scene)
        ours = [subprocess.check_output([folder / "timer", job, scene, result], env={**os.environ, "ISAC_KERNEL": kernel}) for kernel in kernels]
        draws.append([*(list(map(float, line.split())) for line in ours), baseline(job, seed, result)])
    return np.mean(draws, axis=0)


def count(text):
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=count, default=5)
    parser.add_argument("--draws", type=count, default=5, help="channels in a run; the bound takes one")
    parser.add_argument("--jobs", nargs="+", choices=JOBS, default=[*SOLVERS, "bound"], help="wideband takes minutes, and runs only if named")
    parser.add_argument("--kernels", nargs="+", default=[""], help="values of ISAC_KERNEL; the fastest by default")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run(["go", "build", "-o", folder / "timer", "."], cwd=Path(__file__).parent, check=True)
        if hasattr(os, "sched_setaffinity"):
            os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
        os.environ["GOMAXPROCS"] = "1"
        print("| Job | Kernel | Baseline, ms | Ours, ms | Ratio | Least to most | Baseline reaches | We reach |\n|---|---|--:|--:|--:|--:|--:|--:|")
        for job in options.jobs:
            seeds, unit = (range(1), "{:.5f} W") if job == "bound" else (range(options.draws), "{:.2f} dB")
            *ours, theirs = np.array([run(job, seeds, options.kernels, folder) for _ in range(options.runs)]).swapaxes(0, 1)
            for kernel, runs in zip(options.kernels, ours):
                ratios = theirs[:, 0] / runs[:, 0]
                print(f"| `{job}` | {kernel or 'fastest'} | {1e3 * median(theirs[:, 0]):,.0f} | {1e3 * median(runs[:, 0]):,.1f} | {median(ratios):.1f}× "
                      f"| {min(ratios):.1f} to {max(ratios):.1f} | {unit.format(theirs[0, 1])} | {unit.format(runs[0, 1])} |", flush=True)


if __name__ == "__main__":
    try:
        main()
    except subprocess.CalledProcessError as error:  # the program has said why
        sys.exit(error.returncode)
