"""Speed and memory, each as a ratio to a peer measured in the same run. See docs/performance.md.

Usage: run.py [--gdsfactory PYTHON] [--openems PYTHON] [start] [solver] [tuned] [batch] [cores]
"""

import argparse
import compileall
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import layoutgen

HERE = Path(__file__).parent
PEERS = HERE / "peers"
COMMAND = Path(sys.executable).with_name("layoutgen")
QUICK = "--reference inner --formats dxf,gds"


def once(command):
    """Seconds by the clock, the largest process's peak memory in MB, and what it printed."""
    with tempfile.TemporaryDirectory() as folder:
        os.sync()  # so that no run pays for the one before
        start = time.perf_counter()
        process = subprocess.Popen(
            command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        )
        printed = process.stdout.read().decode()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    if status:
        sys.exit(f"{command} failed:\n{printed}")
    return seconds, usage.ru_maxrss / 1024, printed


def race(commands, rounds):
    """The median time of each command. They take turns, so that drift hits all alike."""
    runs = [[once(command) for command in commands.values()] for _ in range(rounds)]
    times = []
    for title, own in zip(commands, zip(*runs, strict=True), strict=True):
        times.append(statistics.median(run[0] for run in own))
        print(f"  {title:<44}{times[-1]:8.2f} s{max(run[1] for run in own):6.0f} MB", flush=True)
    return times


def ours(line):
    return [COMMAND, *line.split()]


def start(_):
    imports = [sys.executable, "-c", "import numpy, scipy.special, shapely, gdstk, ezdxf"]
    build, peer = race(
        {f"build {QUICK}": ours(f"build {QUICK}"), "importing the libraries": imports}, 9
    )
    print(f"  ratio {build / peer:.2f} (limit 1.5)")


def solver(options):
    import numpy as np

    def error(path):
        found, wanted = (
            np.loadtxt(one, delimiter=",", skiprows=1)[10:71, 1:].copy().view(complex)
            for one in (path, HERE.parent / "data" / "reference" / "fullwave-m100.csv")
        )
        return abs(found - wanted).max()

    ring = ["5.772", "6.538", "0.767", "46.481", "4.189", "46.481", "8", "2.6", "1"]
    with tempfile.TemporaryDirectory() as folder:
        own, other = Path(folder, "own.csv"), Path(folder, "other.csv")
        runs = [once([sys.executable, HERE / "solve_band.py", *ring, own]) for _ in range(7)]
        whole, solving = (
            statistics.median(v) for v in zip(*((r[0], float(r[2])) for r in runs), strict=True)
        )
        print(f"  layoutgen {solving:.3f} s ({whole:.2f} s with start-up), {runs[0][1]:.0f} MB")
        peer, memory, _ = once(
            [options.openems, PEERS / "openems_ring.py", *ring, "0.2", "1.5", other]
        )
        print(f"  openEMS {peer:.1f} s, {memory:.0f} MB")
        print(f"  error in S: layoutgen {error(own):.4f}, openEMS {error(other):.4f}")
    print(
        f"  {peer / solving:.0f} times faster ({peer / whole:.0f} with start-up; limit 100, goal "
        "1,000)"
    )


def tuned(options):
    hard = "--f0 5.8GHz --er 3.55 --ground-spacing 3.048 --m1 1.05"
    commands = {
        "build --formats dxf,gds": ours("build --formats dxf,gds"),
        "the same, planes a ninth of a wave apart": ours(f"build --formats dxf,gds {hard}"),
        "build, with every format": ours("build"),
        "gdsfactory, one ring": [options.gdsfactory, PEERS / "gdsfactory_rings.py", "1", "out"],
    }
    usual, thick, _, peer = race(commands, 7)
    print(f"  ratios {usual / peer:.2f} and {thick / peer:.2f} (limit 1, goal 0.25)")


def batch(options):
    commands = {
        "1,000 variants": ours(f"sweep --m1 0.9:1.0998:0.0002 {QUICK}"),
        "10,000 variants": ours(f"sweep --m1 0.9:1.09998:0.00002 {QUICK}"),
        "gdsfactory, 1,000 bare rings": [
            options.gdsfactory,
            PEERS / "gdsfactory_rings.py",
            "1000",
            "out",
        ],
        "gdstk and ezdxf, 1,000 bare rings": [
            sys.executable,
            PEERS / "floor_rings.py",
            "1000",
            "out",
            "r12",
        ],
    }
    thousand, more, peer, _ = race(commands, 3)
    print(f"  {peer / thousand:.1f} times faster (limit 3, goal 10)")
    print(f"  10,000 take {more / thousand:.1f} times as long (limit 11)")


def cores(_):
    line = "sweep --m1 0.85:1.15:0.005 --formats dxf,gds --jobs"
    one, two = race({f"61 tuned variants, --jobs {n}": ours(f"{line} {n}") for n in (1, 2)}, 3)
    print(f"  {one / two:.2f} times faster (limit 1.7)")


if __name__ == "__main__":
    benchmarks = {one.__name__: one for one in (start, solver, tuned, batch, cores)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(benchmarks))
    parser.add_argument(
        "--gdsfactory", default=sys.executable, type=os.path.abspath, help="a Python that has it"
    )
    parser.add_argument("--openems", default="/usr/bin/python3", help="a Python that has it")
    arguments = parser.parse_args()
    # As pip does on installing; an editable install may not be allowed to keep byte code.
    compileall.compile_dir(Path(layoutgen.__file__).parent, quiet=1)
    for name in arguments.names:
        print(name, flush=True)
        benchmarks[name](arguments)
