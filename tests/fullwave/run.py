"""Simulate the launches, or a whole board, in openEMS, and write tests/data/fullwave/.

Usage: python tests/fullwave/run.py [NAME ...]       a launch of cases.py, or "board"; default all

openEMS runs under the system's Python (Debian: python3-openems), on one thread.
"""

import itertools
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import cases
import model
import numpy as np

HERE = Path(__file__).parent
RESULTS = HERE.parent / "data" / "fullwave"


def solve(case):
    with tempfile.TemporaryDirectory() as folder:
        given, out = Path(folder, "case.json"), Path(folder, "out.csv")
        given.write_text(json.dumps(case))
        command = ["/usr/bin/python3", HERE / "solve.py", given, out]
        log = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        print(*(line for line in log.splitlines() if line.startswith("Done:")), flush=True)
        _, real, imaginary = np.loadtxt(out, delimiter=",", skiprows=1).T
    return real + 1j * imaginary


def save(name, geometry, ghz, waves):
    header = ",".join(["ghz", *(f"{key}_{part}" for key in waves for part in ("re", "im"))])
    table = np.c_[ghz, np.array(list(waves.values())).T.copy().view(float)]
    RESULTS.mkdir(exist_ok=True)
    np.savetxt(RESULTS / f"{name}.csv", table, "%.4f", ",", header=header, comments="")
    (RESULTS / f"{name}.json").write_text(json.dumps(geometry) + "\n")


def launch(name):
    """On two meshes, to show how far the figure can be trusted."""
    case, waves = cases.LAUNCHES[name], {}
    made = case.board()
    part, window = model.part_of(made, case.plated), case.window(made)
    for mesh, cell in zip(("coarse", "fine"), case.cells, strict=True):
        job = model.launch_case(part, case.connector, window.bounds[0], cell, case.fillet)
        waves[mesh] = solve(job)
        ghz, loss = np.array(job["ghz"]), -20 * np.log10(abs(waves[mesh]))
        print(
            name, mesh, *(f"{loss[ghz < top + 1e-6].min():.1f} dB to {top} GHz" for top in (3, 6))
        )
    save(name, cases.drawn(made, window), ghz, waves)


def whole_board():
    """Its two mirror planes make it four one-ports."""
    made, window = cases.whole_board()
    part, ghz = model.part_of(made), np.linspace(1.0, 1.55, 56).tolist()
    signs = list(itertools.product((1, -1), repeat=2))
    walls = [["PMC" if sign > 0 else "PEC" for sign in pair] for pair in signs]
    # Hammerstad's widening for 35 um of copper on this board is 0.04 mm.
    echoes = np.array([solve(model.board_case(part, pair, ghz, 0.14, 0.02)) for pair in walls])
    x, y = np.array(signs).T
    waves = np.array([x * x, x, x * y, y]) @ echoes / 4
    names = ("s11", "s21", "s31", "s41")
    save("board", cases.drawn(made, window), ghz, dict(zip(names, waves, strict=True)))


if __name__ == "__main__":
    for name in sys.argv[1:] or [*cases.LAUNCHES, "board"]:
        whole_board() if name == "board" else launch(name)
