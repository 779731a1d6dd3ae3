import klayout.db as kdb
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from readers import LAYERS, assert_ring, klayout
from support import ARTWORK, built, design, designs, snapshot

from layoutgen.artwork.text import lettering
from layoutgen.writers.job import process


def layers(**spec):
    with built(**spec) as (_, folder):
        found = {layer: klayout(folder / "ring.gds", layer) for layer in LAYERS}
        assert (found["COPPER"] ^ klayout(folder / "ring.dxf")).is_empty()
        return found


@pytest.mark.parametrize("nm", [20_000, -20_000])
def test_bias_moves_every_edge_and_keeps_corners_square(nm):
    plain, biased = layers(), layers(etch_bias=nm / 1e6)
    wanted = plain["COPPER"].sized(0, nm, 2).sized(nm, 0, 2) & plain["OUTLINE"]
    assert_ring(biased["COPPER"])
    assert biased["COPPER"].non_rectilinear().is_empty()
    assert biased["COPPER"].bbox().width() == plain["OUTLINE"].bbox().width()
    inside = plain["OUTLINE"].sized(-abs(nm))
    assert ((biased["COPPER"] ^ wanted) & inside).is_empty()


@settings(max_examples=25)
@example({"m1": 0.875, "branch_ratio": 1.7}, 0.02, False, 1)  # with acute corners
@given(designs(0.4), st.sampled_from([0, 0.02]), st.booleans(), st.sampled_from([1, 4, 2.5]))
def test_positive_and_negative_tile_the_board(spec, bias, mirror, scale):
    spec = spec | {"etch_bias": bias, "mirror": mirror, "scale": scale}
    positive, negative = layers(**spec), layers(**spec, polarity="negative")
    assert (positive["COPPER"] & negative["COPPER"]).is_empty()
    assert ((positive["COPPER"] + negative["COPPER"]) ^ positive["OUTLINE"]).is_empty()
    if bias:
        wanted = layers(**spec | {"etch_bias": 0})["COPPER"].sized(round(bias * scale * 1e6), 3)
        assert_ring(positive["COPPER"], wanted & positive["OUTLINE"], within_nm=1000)


def test_mirror_flips_everything():
    plain, mirrored = layers(), layers(mirror=True)
    for layer in LAYERS:
        assert (plain[layer].transformed(kdb.Trans.M90) ^ mirrored[layer]).is_empty()
    assert not any((plain[layer] ^ mirrored[layer]).is_empty() for layer in ("MARKS", "DRILL"))


def test_scale_enlarges_everything_and_the_label_says_so():
    plain, large = layers(), layers(scale=4)
    grown = {layer: found.transformed(kdb.ICplxTrans(4.0)) for layer, found in plain.items()}
    assert all((grown[layer] ^ large[layer]).is_empty() for layer in ("COPPER", "OUTLINE"))
    assert (grown["DRILL"] ^ large["DRILL"]).sized(-4).is_empty()
    changed = (grown["MARKS"] ^ large["MARKS"]).sized(-4)
    assert changed.bbox().top < large["OUTLINE"].bbox().bottom  # only the note below the board
    assert "scale 4:1" in process(design(scale=4).spec).note


def test_gerber_cad_and_kicad_stay_nominal():
    changes = {"etch_bias": 0.02, "polarity": "negative", "mirror": True, "scale": 4}
    with built(formats=ARTWORK) as (_, plain), built(formats=ARTWORK, **changes) as (_, changed):
        same = {name for name, _ in snapshot(plain).items() & snapshot(changed).items()}
    assert same == {"ring-cad.dxf", "ring-gerber.zip", "ring-cover-gerber.zip", "ring.kicad_mod"}


@pytest.mark.parametrize("name", ["a\u200cb", "a\u200db\u00ad", "\u200d", "a\u2003b"])
def test_a_character_without_ink_breaks_no_label(name):
    assert lettering(name).bounds.width > 0
    assert design(name=name).name
