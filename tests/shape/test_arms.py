"""Everything that is derived from a ring's arms describes the same copper."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import affinity
from support import etched

from layoutgen import Spec
from layoutgen.boards.constructions.table import board
from layoutgen.boards.layout.callouts import callouts
from layoutgen.boards.layout.copper import SIGNS
from layoutgen.shape.arms import ring_of
from layoutgen.shape.dimensions import Dimensions, from_sizes, on_grid
from layoutgen.shape.rectangles import quarter

WIDTHS, SIDES = st.floats(0.2, 6).map(on_grid), st.floats(15, 40).map(on_grid)
RINGS = st.builds(Dimensions, *[WIDTHS] * 4, SIDES, SIDES) | st.builds(
    Dimensions, *[WIDTHS] * 4, SIDES, SIDES, st.none(), WIDTHS, SIDES
)


@st.composite
def other_rings(draw):
    """One section or two, with any of the folds, and with turned steps or a jog."""
    widths, sides = st.floats(0.2, 2).map(on_grid), st.floats(60, 80).map(on_grid)
    legs, sections = st.floats(4, 12).map(on_grid), draw(st.sampled_from([1, 2]))
    sizes = {f"{name}_width": draw(widths) for name in ("port", "series", "end", "centre")}
    sizes |= {"window_length": draw(sides), "window_height": draw(sides)}
    if sections == 1:
        del sizes["centre_width"]
    elif draw(st.integers(0, 3)) == 0:
        return from_sizes(sizes | {"centre_height": sizes["window_height"] + 3}, jogged=True)
    if count := sections * draw(st.integers(0, 2)):
        sizes |= {"series_legs": count, "series_leg_length": draw(legs)}
    if count := draw(st.integers(0, 3)):
        sizes |= {"branch_legs": count, "branch_leg_length": draw(legs)}
        sizes |= {"centre_gap": 3} if sections == 2 else {}
    if draw(st.booleans()):
        sizes |= {"step_width": draw(widths), "step_length": 20, "step_rise": draw(legs)}
    return from_sizes(sizes)


def drawn(dims):
    return board(Spec(port_pitch=0, holes=False), "ring", "tuned", dims, check=False)


@settings(max_examples=50)
@given(RINGS | other_rings())
def test_the_solvers_rectangles_are_the_artworks_copper(dims):
    strips = quarter(ring_of(dims)).strips
    solved = shapely.union_all(
        [shapely.box(one.x[0], one.y[0], one.x[1], one.y[1]) for one in strips]
    )
    artwork = drawn(dims).artwork.patterns[0].signal & shapely.box(0, 0, dims.plane_x, 1e3)
    assert solved.symmetric_difference(artwork).area < 1e-3 < solved.area


@given(RINGS, st.floats(-0.05, 0.05))
def test_the_etched_ring_has_every_edge_drawn_back(dims, depth):
    own, wanted = (
        quarter(ring) for ring in (ring_of(dims).etched(depth), ring_of(etched(dims, depth)))
    )
    edges = [np.array([(*strip.x, *strip.y) for strip in one.strips]) for one in (own, wanted)]
    assert edges[0] == pytest.approx(edges[1], abs=1e-9)


@settings(max_examples=30)
@given(other_rings(), st.floats(-0.05, 0.05))
def test_an_etched_fold_is_the_copper_offset_by_shapely(dims, depth):
    def copper(ring):
        strips = quarter(ring).strips
        boxes = [shapely.box(one.x[0], one.y[0], one.x[1], one.y[1]) for one in strips]
        return shapely.union_all(
            [affinity.scale(one, x, y, origin=(0, 0)) for one in boxes for x, y in SIGNS]
        )

    ring, within = ring_of(dims), shapely.box(0, 0, dims.plane_x - 0.2, 1e3)
    if dims.step_width:  # the solver keeps a wide step's back face on the end branch's edge
        y, half = dims.series_y, dims.step_width / 2 + 0.06
        within -= shapely.box(dims.end_x - 0.06, y - half, dims.end_x + 0.06, y + half)
    offset = copper(ring).buffer(-depth, join_style="mitre")
    assert (offset.symmetric_difference(copper(ring.etched(depth))) & within).area < 1e-3


@settings(max_examples=50)
@given(RINGS | other_rings())
def test_the_drawing_gives_each_dimension_its_own_length(dims):
    made = drawn(dims)
    feeds = [port.feed for port in made.ports]
    shown = {one.name: one.length for one in callouts(dims, feeds, made.artwork.outline, "board")}
    if dims.step_rise:
        shown["step_length"] = shown["step_length less step_rise"] + shown["step_rise"]
    assert {name: shown[name] for name in dims.as_dict()} == pytest.approx(dims.as_dict())
