"""Part of a board with one coaxial port in openEMS. Runs under the system's Python.

Usage: solve.py CASE.json OUT.csv        `cases.py` writes the case; this file knows no layout.

The result is the reflection at the connector's flange, against 50 ohms. Lengths are in mm.
"""

import contextlib
import json
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from CSXCAD import ContinuousStructure
from openEMS import openEMS

C0 = 299.792458  # mm GHz


def structure(case):
    csx = ContinuousStructure()
    grid = csx.GetGrid()
    grid.SetDeltaUnit(1e-3)
    for axis, lines in zip("xyz", case["mesh"], strict=True):
        grid.SetLines(axis, lines)
    metal = csx.AddMetal("metal")
    for n, solid in enumerate(case["solids"]):
        made_of = metal
        if "er" in solid:
            made_of = csx.AddMaterial(f"m{n}", epsilon=solid["er"], kappa=solid.get("kappa", 0))
        ends, rank = (solid["start"], solid["stop"]), solid["rank"]
        if "radius" in solid:
            made_of.AddCylinder(*ends, solid["radius"], priority=rank)
        else:
            made_of.AddBox(*ends, priority=rank)
    for sheet in case["sheets"]:
        metal.AddPolygon(np.array(sheet["points"]).T, "z", sheet["z"], priority=sheet["rank"])
    return csx


def add_port(csx, port, mesh):
    """A source across the coax, and probes of voltage and current between it and the flange.

    All lie along y, where the first higher mode has no radial field.
    """
    axis, centre = port["axis"], port["centre"]
    lines = np.array(mesh[axis])
    nearest = lambda k, v: mesh[k][np.argmin(abs(np.array(mesh[k]) - v))]  # noqa: E731
    across = 2 - axis

    def point(along, y, aside=0.0):
        at = [0, centre[1] + y, 0]
        at[axis], at[across] = along, nearest(across, centre[across]) + aside
        return at

    inner, outer = port["pin"] / 4, port["bore"] + 0.2
    source = nearest(axis, port["source"])
    ohm = 100 if port["halved"] else 50
    gap = point(source, port["pin"] / 2 - 0.1), point(source, port["bore"] + 0.1)
    csx.AddLumpedElement("load", ny=1, caps=False, R=ohm).AddBox(*gap, priority=4)
    csx.AddExcitation("source", exc_type=0, exc_val=[0, 1, 0]).AddBox(*gap, priority=9)
    k = np.argmin(abs(lines - port["probe"]))
    planes = lines[k - 1 : k + 2][:: port["inwards"]]
    loop = port["bore"] * 0.55
    for n, plane in enumerate(planes):
        csx.AddProbe(f"v{n}", p_type=0).AddBox(point(plane, inner), point(plane, outer))
    for n, plane in enumerate((planes[1:] + planes[:-1]) / 2):
        csx.AddProbe(f"i{n}", p_type=1, norm_dir=axis).AddBox(
            point(plane, 0 if port["halved"] else -loop, -loop), point(plane, loop, loop)
        )
    return planes


def reflection(case):
    mesh, port, ghz = case["mesh"], case["port"], np.array(case["ghz"])
    step = sum(np.diff(lines).min() ** -2 for lines in mesh) ** -0.5 / C0
    fdtd, csx = openEMS(NrTS=int(case["ns"] / step), EndCriteria=1e-9), structure(case)
    fdtd.SetTimeStep(step * 1e-9)
    fdtd.SetGaussExcite(*(1e9 * f for f in case["pulse"]))
    fdtd.SetBoundaryCond(case["walls"])
    fdtd.SetCSX(csx)
    planes = add_port(csx, port, mesh)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        fdtd.Run(folder, verbose=0, numThreads=1)
        traces = [np.loadtxt(name, comments="%").T for name in ("v0", "v1", "v2", "i0", "i1")]
    v0, v1, v2, i0, i1 = (np.exp(-2e9j * np.pi * np.outer(ghz, t)) @ u for t, u in traces)
    volts = abs(traces[1][1])
    left = volts[-len(volts) // 10 :].max() / volts.max()

    # The staircased coax is not quite 50 ohms, so it is measured, and taken off up to the flange.
    share = (2 if port["halved"] else 1) * port["inwards"]
    amps, span = share * (i0 + i1) / 2, abs(planes[2] - planes[0])
    dv, di = (v2 - v0) / span, share * (i1 - i0) / (span / 2)
    ohm = np.median(np.sqrt(v1 * dv / (amps * di)).real)
    turn = np.tan(2 * np.pi * ghz * port["er"] ** 0.5 / C0 * abs(planes[1] - port["flange"]))
    z = v1 / amps
    z = ohm * (z - 1j * ohm * turn) / (ohm - 1j * z * turn)
    return (z - 50) / (z + 50), ohm, left


if __name__ == "__main__":
    case, out = json.loads(Path(sys.argv[1]).read_text()), Path(sys.argv[2]).resolve()
    start = time.process_time()
    s11, ohm, left = reflection(case)
    table = np.c_[case["ghz"], s11.real, s11.imag]
    np.savetxt(out, table, fmt="%.5f", delimiter=",", header="ghz,re,im", comments="")
    cells = np.prod([len(lines) for lines in case["mesh"]])
    seconds = time.process_time() - start
    print(f"Done: {cells} cells, coax {ohm:.1f} ohm, {left:.1e} left at the end, {seconds:.0f} s")
