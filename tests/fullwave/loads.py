"""Simulate the chip loads in openEMS. The tests compare their circuit with the stored results.

Usage: python tests/fullwave/loads.py
"""

import json
from pathlib import Path

import numpy as np

from layoutgen import Spec
from layoutgen.batch.pool import cores
from layoutgen.boards.constructions.table import board
from layoutgen.fullwave.load import load_scene
from layoutgen.fullwave.runs import reflections
from layoutgen.model.departure import NOMINAL
from layoutgen.sizing.solve import sketch

# The circuit's factors were fitted to the first four.
CASES = (
    *("0603 RO4003C 0.813", "0805 RO4003C 1.524", "2512 FR-4 1.55", "1206 RO4350B 0.508"),
    *("1206 FR-4 1.55", "0805 FR-4 0.8", "2512 RT5880 1.575"),
)
GHZ = np.array([0.5, 1, 1.6, 2.5, 3.5, 5])
RESULTS = Path(__file__).parents[1] / "data" / "fullwave" / "loads.json"


def drawn(case):
    settings = dict(zip(("load", "laminate", "board_thickness"), case.split(), strict=True))
    spec = Spec(**settings, construction="microstrip", copper="1oz", f0="2.5GHz", reference="inner")
    return board(spec, "ring", "inner", sketch(spec).dimensions, check=False)


if __name__ == "__main__":
    scenes = [load_scene(drawn(case), NOMINAL, 2.5, 0.15) for case in CASES]
    found = [one.waves.reflection for one in reflections(scenes, GHZ, 50, cores(), lambda _: None)]
    rows = np.round(found, 4).view(float).tolist()
    RESULTS.write_text(json.dumps(dict(zip(CASES, rows, strict=True))) + "\n")
