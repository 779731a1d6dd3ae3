"""The temperature of a whole microstrip board or of a strip in air, by finite volumes.

It shares only the loss along each line with layoutgen, and none of its thermal resistances.
"""

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.linalg import splu
from scipy.spatial import KDTree

from layoutgen.heat import losses
from layoutgen.media.lines import line

LEVELS = 6  # of nodes, from the ground plane to the strip


def from_port_1(runs, count, ghz, f0, z0):
    """For each run, the W/mm [place of the loss, f, point] that one watt into port 1 leaves."""
    found = losses.currents(runs, [count] * len(runs), ghz, f0, z0).losses([0])
    return np.split(found[:, 0], len(runs), axis=-1)


def hottest_per_watt(ring, conductivity, back, front, cell=0.6):
    """`back` and `front` are the W/m²/K that the two faces give off."""
    artwork, heat, spec = ring._board.artwork, ring._heating, ring.spec
    box, stack, signal = artwork.outline, artwork.stack, artwork.patterns[0].signal
    x, y = (
        np.arange(low + cell / 2, high, cell)
        for low, high in ((box.left, box.right), (box.bottom, box.top))
    )
    x, y = np.meshgrid(x, y, indexing="ij")
    copper = shapely.contains_xy(signal, x, y)
    step, area = 1e-3 * stack.base.thickness / (LEVELS - 1), (1e-3 * cell) ** 2
    share = np.r_[0.5, np.ones(LEVELS - 2), 0.5]
    index = np.arange(LEVELS * x.size).reshape(LEVELS, *x.shape)

    metal = np.zeros(index.shape, bool)
    metal[0], metal[-1] = True, copper
    links = [(index[:-1], index[1:], np.full(index[1:].shape, conductivity * area / step))]
    for one, other in ((np.s_[:, :-1], np.s_[:, 1:]), (np.s_[..., :-1], np.s_[..., 1:])):
        foil = 390 * 1e-3 * stack.copper * (metal[one] & metal[other])
        links.append((index[one], index[other], conductivity * step * share[:, None, None] + foil))
    rows, columns, values = (np.concatenate([one[n].ravel() for one in links]) for n in range(3))
    matrix = sparse.coo_array((-values, (rows, columns)), (index.size,) * 2)
    matrix = matrix + matrix.T
    outwards = np.zeros(index.shape)
    outwards[0], outwards[-1] = back * area, front * area
    matrix = matrix + sparse.diags_array(outwards.ravel() - matrix.sum(axis=1))

    # Each cell of copper takes the loss of the nearest point of a line, over that line's width.
    count, ghz = 200, np.array([spec.f0])
    per_mm = from_port_1(heat.runs, count, ghz, spec.f0, spec.z0)
    places = np.concatenate([run.places(count) for run in heat.runs])
    density = np.hstack([one[:, 0] / run.width for one, run in zip(per_mm, heat.runs, strict=True)])
    _, nearest = KDTree(np.c_[places.real, places.imag]).query(np.c_[x[copper], y[copper]])
    strip, dielectric, plane = density[:, nearest] * cell**2
    scale = heat.lost[0] / (strip + dielectric + plane).sum()
    watts = np.zeros(index.shape)
    watts[:, copper] = np.outer(share / share.sum(), dielectric)
    watts[0, copper] += plane
    watts[-1, copper] += strip
    options = {"permc_spec": "MMD_AT_PLUS_A", "options": {"SymmetricMode": True}}
    rises = splu(matrix.tocsc(), **options).solve(scale * watts.ravel()).reshape(index.shape)
    return rises[-1][copper].max()


def hottest_in_air(ring, cell=1.0):
    """For a watt into port 1. The sheet is a plate, and the air conducts to a box in still air."""
    artwork, heat, spec = ring._board.artwork, ring._heating, ring.spec
    stack, (width, length, height) = artwork.stack, artwork.enclosure.outer
    x, y = np.meshgrid(*(np.arange(-one / 2, one / 2, cell) for one in (width, length)))
    on = shapely.contains_xy(artwork.patterns[0].signal, x, y)
    index = np.cumsum(on).reshape(on.shape) - 1
    sides = ((np.s_[:-1], np.s_[1:]), (np.s_[:, :-1], np.s_[:, 1:]))
    pairs = np.hstack([[index[a][on[a] & on[b]], index[b][on[a] & on[b]]] for a, b in sides])
    links = sparse.coo_array(
        (np.full(pairs.shape[1], -0.39 * stack.copper), pairs), (on.sum(),) * 2
    )

    count, ghz = 200, np.array([spec.f0])
    per_mm = from_port_1(heat.runs, count, ghz, spec.f0, spec.z0)
    places = np.concatenate([run.places(count) for run in heat.runs])
    density = np.hstack([one[:, 0] / run.width for one, run in zip(per_mm, heat.runs, strict=True)])
    _, nearest = KDTree(np.c_[places.real, places.imag]).query(np.c_[x[on], y[on]])
    watts = density[:, nearest] * heat.lost[0] / density[:, nearest].sum()
    to_box = [0.026e-3 * 376.73 / line(stack, run.width, 1).ohm / run.width for run in heat.runs]
    outwards = np.repeat(to_box, count)[nearest] * cell**2
    matrix = links + links.T + sparse.diags_array(outwards - (links + links.T).sum(axis=1))
    box = heat.lost[0] / 7e-6 / (width * length + 2 * height * (width + length))
    return splu(matrix.tocsc()).solve(watts[0]).max() + box
