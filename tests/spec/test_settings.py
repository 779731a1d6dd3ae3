import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from layoutgen import Spec, SpecError
from layoutgen.spec.naming import default_name, file_stem
from layoutgen.spec.settings import SETTINGS, parsed


@pytest.mark.parametrize(
    ("name", "wanted", "spellings"),
    [
        (
            "f0",
            2.45,
            ["2.45GHz", "2450 mhz", "2,45 GHz", 2.45e9, 2450000000, "2.45e9", "2 450 MHz"],
        ),
        (
            "f0",
            2.45,
            ["2,450,000,000 Hz", "２．４５ＧＨｚ", "2.45\u00a0GHz", "2,450 GHz", "2.45㎓"],
        ),
        (
            "ground_spacing",
            3.175,
            [3.175, "125mil", "125 mils", "0.125in", '.125"', "1/8 in", "3,175 mm"],
        ),
        ("copper", 0.035, ["35um", "35 µm", "35μm", "1oz", "1 OZ.", "35 microns", "3.5e-2"]),
        ("copper", 0.0175, ["1/2 oz", "½oz", "0.5oz"]),
        ("z0", 75, ["75Ω", "75 Ω", "75 Ohms", "+75"]),
        ("etch_bias", -0.02, ["-20um", "−20 µm"]),
        ("reference", "centre", [" Center ", "CENTRE"]),
        ("root", "low-z", ["low_z", "Low Z"]),
        ("mirror", True, [True, "Yes", "TRUE", 1]),
        ("formats", ("dxf", "gds"), ["gds, DXF", ["dxf", "gds"], "dxf;gds"]),
        ("panel_size", "300x200mm", ["300x200", "30 × 20 cm", "300mm x 200mm"]),
    ],
)
def test_spellings(name, wanted, spellings):
    assert [getattr(Spec(**{name: one}), name) for one in spellings] == [wanted] * len(spellings)


@pytest.mark.parametrize(
    ("name", "text"), [("f0", 2.45), ("f0", "2450"), ("f0", "1,296 MHz"), ("margin", "1,250")]
)
def test_ambiguous_values_are_refused(name, text):
    with pytest.raises(SpecError, match=f"{name} = .* ambiguous"):
        Spec(**{name: text})


@given(
    st.sampled_from(list(SETTINGS)),
    st.one_of(
        st.text(),
        st.text("0123456789.,e-+/ mGHzx"),
        st.floats(),
        st.integers(),
        st.lists(st.integers()),
    ),
)
def test_any_value_is_taken_or_refused_by_name(name, value):
    try:
        spec = Spec(**{name: value})
    except SpecError as error:
        assert name in str(error)
    else:
        assert eval(repr(spec)) == spec == pickle.loads(pickle.dumps(spec))


def test_a_laminate_supplies_its_design_value():
    spec = Spec(laminate="Rogers RO4350B", board_thickness="0.76mm", copper="1oz")
    assert (spec.er, spec.loss_tangent, spec.ground_spacing) == (3.66, 0.0037, 1.555)


def test_a_change_replaces_the_other_way_to_say_it():
    spec = Spec(laminate="RO4003C", board_thickness=1.5, m3=1.2, end_reference="outer")
    changed = spec.replace(er=3.38, ground_spacing=4, branch_ratio=1, reference="tuned")
    assert changed == Spec(
        laminate="RO4003C", er=3.38, ground_spacing=4, branch_ratio=1, reference="tuned"
    )
    assert spec.reference == "inner"
    with pytest.raises(AttributeError):
        spec.m1 = 2


def test_default_names_tell_rings_apart():
    def name(**settings):
        return default_name(parsed(settings.items()))

    assert name() == name(er=2.6, mirror=True, formats="dxf") == "1GHz-m1.00"
    assert name(f0="915MHz", m1=1.005, reference="inner") == "915MHz-m1.005-inner"
    pins = {"port_width": 5, "series_width": 6, "end_width": 1, "centre_width": 4}
    assert name(**pins, window_length=40) != name(**pins, window_length=41)


def test_names_that_windows_cannot_hold():
    assert file_stem('a<b>*"', windows=True) == "a_b___"
    assert file_stem("NUL", windows=True) == "NUL_"
