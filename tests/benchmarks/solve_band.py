"""The job of the openEMS peers in layoutgen's solver. Prints the seconds spent solving.

Usage: solve_band.py SETTINGS_AS_JSON OUT.csv
"""

import json
import sys
import time

import numpy as np

from layoutgen import Spec
from layoutgen.ring.dimensions import Dimensions, pins
from layoutgen.ring.prediction import Demand, field_prediction
from layoutgen.spec.layers import stack

spec = Spec(**json.loads(sys.argv[1]))
start = time.perf_counter()
frequencies, demand = (
    spec.f0 * np.linspace(0.6, 1.4, 81),
    Demand(spec.f0, spec.z0, spec.f0, spec.f0),
)
found = field_prediction(Dimensions(**pins(spec)), stack(spec), demand, frequencies, checked=False)
print(time.perf_counter() - start)
np.savetxt(sys.argv[2], np.c_[frequencies, found.s.view(float)], delimiter=",", header="GHz, S")
