"""The job of peers/openems_ring.py in layoutgen's solver. Prints the seconds spent solving.

Usage: solve_band.py PORT SERIES END WINDOW_LENGTH CENTRE WINDOW_HEIGHT SPACING ER F0_GHZ OUT.csv
"""

import sys
import time

import numpy as np

from layoutgen.media.stripline import Stripline
from layoutgen.ring.dimensions import Dimensions
from layoutgen.ring.prediction import field_prediction

port, series, end, length, centre, height, spacing, er, f0 = map(float, sys.argv[1:-1])
start = time.perf_counter()
stack, frequencies = Stripline(er, spacing), f0 * np.linspace(0.6, 1.4, 81)
dims = Dimensions(port, series, end, centre, length, height)
found = field_prediction(dims, stack, f0, stack.impedance(port), frequencies, checked=False)
print(time.perf_counter() - start)
np.savetxt(sys.argv[-1], np.c_[frequencies, found.s.view(float)], delimiter=",", header="GHz, S")
