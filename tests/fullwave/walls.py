"""Simulate the launches of the wall connectors in openEMS, and fit their formulas.

Usage: python tests/fullwave/walls.py air|steps|microstrip|fit

The results go to tests/data/fullwave/walls.json. `fit` then writes the coefficients of
layoutgen/model/wall_launch.py.
"""

import json
import random
import sys
from pathlib import Path

import numpy as np
import shapely
from scipy.optimize import least_squares

from layoutgen import Spec
from layoutgen.boards.connectors.choice import body_of
from layoutgen.boards.connectors.feedthrough import feedthrough
from layoutgen.boards.connectors.launch import WallJoint, line
from layoutgen.boards.constructions.table import board
from layoutgen.connectors import WALL_CONNECTORS
from layoutgen.fullwave import in_air
from layoutgen.fullwave.runs import reflections
from layoutgen.fullwave.scenes import launch_scene
from layoutgen.fullwave.structure import structure
from layoutgen.media import lines
from layoutgen.media.sheet import thinned
from layoutgen.media.stack import C0, Layer, Stack
from layoutgen.model import wall_launch
from layoutgen.shape.dimensions import Dimensions
from layoutgen.spec.layers import stack

RESULTS = Path(__file__).parents[1] / "data" / "fullwave" / "walls.json"
SPACING = 10.0


def air_case(seed):
    """Only the ratios matter, so every box is 10 mm high."""
    rng = random.Random(seed)
    insulated = seed % 3 == 0
    pin = rng.uniform(0.6, 2.3) if insulated else rng.uniform(1.2, 3.9)
    sizes = {
        "pin": pin,
        "sheet": rng.uniform(0.3, min(1.65, pin)),
        "gap": 1.0 if seed % 4 else rng.uniform(1, 2.5),
        "taper": max(1.0, 1.6 * pin - 2.5 + rng.uniform(-1.2, 1.2)),
    }
    return {"spacing": SPACING, "insulated": insulated} | {k: round(v, 2) for k, v in sizes.items()}


# A 7/16 connector in boxes of 10 to 20 mm. These check the formulas, and are not fitted.
STEP_CASES = [
    {"spacing": b, "insulated": False, "outer_pin": 7.0, "pin": pin, "sheet": t, "gap": b / 10}
    | {"taper": taper}
    for b, pin, t, taper in [
        (10.0, 3.56, 0.5, 2.1),
        (12.0, 4.43, 1.0, 3.2),
        (16.0, 6.17, 1.5, 4.8),
        (20.0, 7.0, 2.0, 5.2),
    ]
]


def parts_of(case):
    """With an "outer_pin", the pin steps down within the wall."""
    b, t = case["spacing"], case["sheet"]
    flange = WALL_CONNECTORS["sma-flange" if case["insulated"] else "n-flange"]
    flange, air = flange._replace(pin=case.get("outer_pin", case["pin"])), Layer((b - t) / 2, 1.0)
    through = feedthrough(flange, case["pin"], case["gap"] + 0.25 * b)
    return Stack("air", air, t, Layer(t, 1.0), air), through


def in_box(case):
    """Two launches, back to back on a straight line. Both of its one-ports are simulated."""
    (layers, through), b, t, gap = parts_of(case), case["spacing"], case["sheet"], case["gap"]
    width = lines.width(layers, 50.0, 1.0)
    tip, x, y = through.inner_pin + 2 * max(t, 0.1 * b), 3.5 * b, width / 2 + 1.2 * b
    strip = line([(gap, tip), (gap + case["taper"], width), (x + 5, width)])
    strip = shapely.transform(strip, lambda points: points + np.array([x, y]))
    box = in_air.Hung(strip, t, b, (x, 2 * y), y, through)
    ghz = np.linspace(0, C0 / b / 9, 17)[1:]
    scenes = [in_air.scene(box, (sign, -1), ghz[-1] / 1.5, b / 32) for sign in (1, -1)]
    found = np.array([one.waves.reflection for one in reflections(scenes, ghz, 50, 2, float)])
    k = 2 * np.pi * ghz / C0
    found *= np.exp(2j * k * (through.delay - box.beyond_plane))

    def misses(values):
        first, second, extra, ohm = values
        reflection = 1j * first * k + second * k * k
        step, end = (ohm - 50) / (ohm + 50), np.outer([1, -1], np.exp(-2j * k * (x + extra)))
        seen = (end + step) / (1 + step * end)
        return np.angle((seen + reflection) / (1 + reflection.conj() * seen) / found).ravel()

    fit = least_squares(misses, [0, 0, 0, 50], x_scale=[1, 10, 1, 1])
    names = "first", "second", "extra", "ohm"
    result = dict(zip(names, fit.x.round(4).tolist(), strict=True))
    return case | result | {"left": round(float(abs(fit.fun).max()) / 2, 4)}


BOARDS = [(1.524, 3.66), (1.55, 4.6), (0.762, 3.66), (0.508, 3.55), (0.787, 2.2), (1.575, 2.2)]
BOARDS += [(3.175, 2.2), (1.27, 10.2), (0.71, 4.6), (0.254, 2.2)]
BOARD_CASES = [
    {"board_thickness": h, "er": er, "connector": name, "power": watts}
    for n, (h, er) in enumerate(BOARDS)
    for m, name in enumerate(WALL_CONNECTORS)
    for watts in [(10, 1000, 4000)[(n + m) % 3] if m else 10]
]


def board_of(case):
    settings = {"construction": "microstrip", "enclosure": True, "copper": "1oz"}
    settings |= {"loss_tangent": 1e-3, "thermal_conductivity": 1, "feed_length": 40}
    spec = Spec(**settings, **{name: case[name] for name in BOARD_CASES[0]})
    width = round(lines.width(stack(spec), 50.0, 1.0), 3)
    return board(spec, "launch", "tuned", Dimensions(*[width] * 4, 60.0, 60.0), check=False)


def on_board(case):
    """The end of a straight line, which runs into an absorber."""
    made = board_of(case)
    (layers, width, _), launch = made.feeds.outputs.plain, made.ports[1].launch
    solids, ghz = structure(made), np.linspace(0, 4, 17)[1:]
    reach = launch.length + 2 + 2.5 * layers.spacing
    cell = np.clip(min(width / 5, layers.spacing / 5), 0.07, 0.16)
    body = body_of(case["connector"], solids.front, launch.joint)
    scene = launch_scene(solids, body, solids.outline.right - reach, cell, 7)
    (((reflection, far), _),) = reflections([scene], ghz, 50, 1, float)
    k = 2 * np.pi * ghz / C0
    slow = np.array([lines.line(thinned(layers), width, one).effective_er for one in ghz]) ** 0.5
    phase = np.unwrap(np.angle(far))
    # The line on the mesh is not quite 50 ohm. That shows as an echo with this delay.
    echo = np.exp(2j * (phase + k * slow * (reach - launch.length / 2)))
    back = np.exp(-2j * k * wall_launch.place(launch.joint))
    terms = np.array([1j * k * back, k * k * back, echo]).T
    rows, values = (np.concatenate([one.real, one.imag]) for one in (terms, reflection))
    first, second, step = np.linalg.lstsq(rows, values)[0]
    extra = np.linalg.lstsq(k[:, None], -phase - k * slow * reach)[0][0]
    left = abs(terms @ [first, second, step] - reflection).max()
    found = {"first": first, "second": second, "extra": extra, "ohm": 50 + 100 * step, "left": left}
    return case | {name: round(float(value), 4) for name, value in found.items()}


def joint_of(case):
    if "spacing" not in case:
        return board_of(case).ports[1].launch.joint
    layers, through = parts_of(case)
    return WallJoint(layers, 0.0, through, case["gap"], case["taper"])


def fit(cases):
    """The misses are those of each case, when it is left out of the fit."""
    joints = [joint_of(case) for case in cases]
    rows = np.array([wall_launch.features(one) for one in joints])
    units = np.array([wall_launch.scale(one) for one in joints])[:, None] ** [1, 2, 1]
    values = np.array([[case[name] for name in ("first", "second", "extra")] for case in cases])
    doubts = np.array([[wall_launch.doubt(one)] for one in joints])
    rows, values = rows / doubts, values / units / doubts
    found = np.linalg.lstsq(rows, values)[0]
    leverage = np.diag(rows @ np.linalg.pinv(rows))[:, None]
    misses = (abs(rows @ found - values) / (1 - leverage)).max(axis=0)
    return {"coefficients": found.T.round(4).tolist(), "misses": misses[:2].round(4).tolist()}


def save(kind, results):
    known = (json.loads(RESULTS.read_text()) if RESULTS.exists() else {}) | {kind: results}
    rows = (
        f'"{name}": [\n' + ",\n".join(map(json.dumps, cases)) + "\n]"
        for name, cases in known.items()
    )
    RESULTS.write_text("{\n" + ",\n".join(rows) + "\n}\n")


if __name__ == "__main__":
    if (kind := sys.argv[1]) == "fit":
        known = json.loads(RESULTS.read_text())
        rows = (f'"{name}": {json.dumps(fit(known[name]))}' for name in ("air", "microstrip"))
        wall_launch.FITTED.write_text("{\n" + ",\n".join(rows) + "\n}\n")
    else:
        simulate, cases = {
            "air": (in_box, map(air_case, range(56))),
            "steps": (in_box, STEP_CASES),
            "microstrip": (on_board, BOARD_CASES),
        }[kind]
        results = []
        for case in cases:
            results.append(simulate(case))
            print(results[-1], flush=True)
        save(kind, results)
