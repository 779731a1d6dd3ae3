"""The footprint, routed on a board with a pour, in KiCad."""

import numpy as np
import readers
from hypothesis import example, given, settings
from readers import assert_ring, klayout, region
from support import FANNED_TRAPEZOID, built, designs


@settings(max_examples=4)
@given(designs(0.3))
@example(FANNED_TRAPEZOID)
def test_the_footprint_in_kicad(spec):
    with built(**spec, formats="gds,kicad") as (_, folder):
        found = readers.kicad("footprint", folder, "ring")
        copper, board = klayout(folder / "ring.gds"), klayout(folder / "ring.gds", "OUTLINE")
        assert not readers.kicad_errors(found["drc"], folder / "routed.kicad_pcb")
    assert_ring(region([*found["copper"], *found["pads"].values()]), copper, within_nm=4)
    quadrants = {
        number: tuple(np.sign(np.mean(box, axis=0))) for number, box in found["pads"].items()
    }
    assert quadrants == {"1": (-1, 1), "2": (1, 1), "3": (1, -1), "4": (-1, -1)}
    assert (region(found["courtyard"]) ^ board).is_empty()
    pour = region(found["pour"])
    assert not pour.is_empty() and (pour & board).is_empty()


def test_kicads_check_would_object_without_the_net_tie():
    with built(formats="kicad") as (_, folder):
        path = folder / "ring.kicad_mod"
        path.write_text(path.read_text().replace('(tags "net tie")', ""))
        assert "clearance" in readers.kicad_errors(
            readers.kicad("footprint", folder, "ring")["drc"]
        )
