"""Touchstone files as instruments write them, and the names that people give them."""

import numpy as np
import pytest
import skrf
from support import DATA

from layoutgen import SpecError
from layoutgen.measurement.sweeps import named_pair, read_sweeps
from layoutgen.measurement.touchstone import LIMIT_MB, read_touchstone
from layoutgen.measurement.touchstone.lines import MOST_LINES

ROWS = "1.5 0.1 0.2 0.3 0.4 0.5 0.6 0.7 0.8\n2.5 -0.1 0.2 -0.3 0.4 0.5 -0.6 0.7 -0.8\n"
CLEAN = "! µ\n# GHz S RI R 50\n" + ROWS
S = np.array(
    [
        [[0.1 + 0.2j, 0.5 + 0.6j], [0.3 + 0.4j, 0.7 + 0.8j]],
        [[-0.1 + 0.2j, 0.5 - 0.6j], [-0.3 + 0.4j, 0.7 - 0.8j]],
    ]
)
V2 = "[Version] 2.0\n# GHz S RI R 50\n[Number of Ports] 2\n[Number of Frequencies] 2\n"
NOISE = "1.0 0.7 0.64 69 0.38\n2.0 2.7 0.46 -33 0.40\n"


def hfss(impedances, rows=ROWS):
    lines = (f"{row}\n! Port Impedance {impedances}\n" for row in rows.splitlines())
    return "# GHz S RI\n" + "".join(lines)


@pytest.fixture
def read(tmp_path):
    def read(data, name="a.s2p"):
        (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
        return read_touchstone(tmp_path / name)

    return read


SAME = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "latin-1")},
    "shift-jis": CLEAN.replace("µ", "測定").encode("cp932"),
    "windows": CLEAN.replace("\n", "\r\n") + "\x1a",
    "old mac": CLEAN.replace("\n", "\r"),
    "lower case": CLEAN.lower(),
    "tabs": CLEAN.replace(" ", "\t"),
    "decimal commas": CLEAN.replace("R 50", "R 50.0").replace(".", ","),
    "commas in the data only": "# GHz S RI\n" + ROWS.replace(".", ",").replace("1,5", "1.5"),
    "commas between": "# GHz S RI\n" + ROWS.replace(" ", ", "),
    "semicolons": "# GHz S RI\n" + ROWS.replace(" ", ";").replace(".", ","),
    "options in any order": "  #R 50.00 ri S\n" + ROWS,
    "kilohertz": "# kHz S RI R 50\n" + ROWS.replace(".5 0.1", ".5E6 0.1").replace("2.5", "+25e5"),
    "remarks": CLEAN.replace("\n", " ! 1 2, 3\n\n"),
    "wrapped": CLEAN.replace("0.4 ", "0.4\n"),
    "downwards": "# GHz S RI\n" + "\n".join(ROWS.splitlines()[::-1]),
    "segments that meet": CLEAN + ROWS.splitlines()[1],
    "segments that overlap": CLEAN + ROWS,
    "complex ohms": CLEAN.replace("R 50", "R (50+0j)"),
    "complex ohms without brackets": CLEAN.replace("R 50", "R 5.0e+01-0.0i"),
    "a remark on impedance": "! Port impedance was checked\n! 75 0 75 0\n" + CLEAN,
    "noise figures": CLEAN + NOISE,
    "version 2": V2 + "[Two-Port Data Order] 21_12\n[Network Data]\n" + ROWS + "[End]\nbye",
    "version 2, with more": V2.upper()
    + "[Begin Information]\n[x] y\nz\n[End Information]\n[Reference]\n50\n50\n[Network Data]\n"
    + f"{ROWS}[Noise Data]\n{NOISE}[End]",
}


@pytest.mark.parametrize("quirk", SAME)
def test_every_way_of_saving_gives_the_same(read, quirk):
    network = read(SAME[quirk])
    assert network.frequencies == pytest.approx([1.5, 2.5], abs=1e-12)
    assert network.s == pytest.approx(S) and network.measured.all()
    assert list(network.ohms) == [50, 50]


@pytest.mark.parametrize("name", ["A.S2P", "a.txt", "a"])
def test_the_ending_is_not_needed(read, name):
    assert read(CLEAN, name).s == pytest.approx(S)
    four = read((DATA / "measured" / "board.s4p").read_bytes(), name.replace("2", "4"))
    assert four.s.shape == (201, 4, 4)


def test_version_2_may_order_two_ports_by_rows(read):
    text = V2 + "[Two-Port Data Order] 12_21\n[Network Data]\n" + ROWS
    assert read(text, "a.ts").s == pytest.approx(S.transpose(0, 2, 1))


@pytest.mark.parametrize("ports", [2, 4])
@pytest.mark.parametrize("form", ["ri", "ma", "db"])
@pytest.mark.parametrize(("unit", "version"), [("Hz", "1.0"), ("MHz", "2.0")])
def test_what_scikit_rf_writes_is_read_and_referred_as_it_does(
    tmp_path, ports, form, unit, version
):
    rng = np.random.default_rng(ports)
    axis = skrf.Frequency(100, 300, 3, unit)
    z0 = 75 if version == "1.0" else [75, 30, 50, 60][:ports]
    s = 0.2 * rng.normal(size=(3, ports, ports, 2)) @ [1, 1j]
    theirs = skrf.Network(frequency=axis, s=s, z0=z0, name="x")
    path = tmp_path / f"P1P2.s{ports}p"
    path.write_text(theirs.write_touchstone(return_string=True, form=form, version=version))
    assert read_touchstone(path).s == pytest.approx(s)
    theirs.renormalize(50)
    (ours,) = read_sweeps(path, 50)
    assert ours.s == pytest.approx(theirs.s) and ours.frequencies == pytest.approx(axis.f / 1e9)


@pytest.mark.parametrize("shape", ["Lower", "Upper"])
def test_half_a_matrix_is_mirrored(read, shape):
    head = f"[Version] 2.0\n# RI\n[Number of Ports] 3\n[Matrix Format] {shape}\n[Network Data]\n"
    s = read(head + "1 1 0 2 0 3 0\n4 0 5 0\n6 0", "a.ts").s[0].real.tolist()
    lower, upper = [[1, 2, 4], [2, 3, 5], [4, 5, 6]], [[1, 2, 3], [2, 4, 5], [3, 5, 6]]
    assert s == (lower if shape == "Lower" else upper)


@pytest.mark.parametrize(
    ("form", "rest"),
    [
        *((form, "0 0 0 0") for form in ("RI", "MA", "DB")),
        ("DB", "-200 0 -200.0 45"),
        ("DB", "-inf 0 -Inf 0"),
        *((form, "1.0 0.0 1.0 0.0") for form in ("RI", "MA")),
        ("DB", "-100 0 -100 0"),
        ("DB", "-100 {n}0 -60 -{n}"),
        ("RI", "1e-5 1e-5 0.5 -0.5"),
        ("RI", ""),
        ("RI", ".{n} .3 .{n} .1"),  # copied from the forward direction
    ],
)
def test_placeholders_are_not_taken_for_measurements(tmp_path, form, rest):
    row = "{n} .{n} .1 .{n} .3 " + rest
    path = tmp_path / "1-3.s2p"
    path.write_text("\n".join([f"# {form}", *(row.format(n=n) for n in range(1, 13))]))
    (sweep,) = read_sweeps(path, 50)
    assert [term[:2] for term in sweep.terms()] == [(0, 0), (2, 0)]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (CLEAN.replace("-0.3", "-0.3x"), "line 4: -0.3x is not a number"),
        (CLEAN.replace("-0.3", "nan"), "line 4: a value is not a number"),
        (CLEAN.replace("-0.3", "1e999"), "line 4: a value is not a number"),
        (CLEAN.replace(" 0.3", ""), "line 3: a number is missing"),
        (CLEAN.replace(" 0.3 0.4", ""), "line 3: a number is missing"),
        (CLEAN.replace(" 0.3", " 0.3 1"), "line 3: a number is missing or extra"),
        (CLEAN[:-10], "line 4: a number is missing"),
        (CLEAN + ROWS.replace("0.4", "0.1"), "line 5: the frequencies start again"),
        (CLEAN.replace("R 50", "R (0+50j)"), "line 2: .* is not a reference"),
        (CLEAN.replace("R 50", "R"), "line 2: R is not followed"),
        (CLEAN + "! Port Impedance 75 0 75 0", "line 3: .* exactly one Port Impedance"),
        (hfss("75 0"), "line 3: .* one complex number for each of 2 ports"),
        (hfss("75 0 0 300"), "line 3: .* without a positive real part"),
        (hfss("nan 0 75 0"), "line 3: .* without a positive real part"),
        (hfss("75 0 9 0 9 0 75 0"), "line 3: .* ports are coupled"),
        (hfss("75 1 75 1", "1 .1 .2 .3 .4\n2 .2 .1 .4 .3"), "line 3: .* the file lacks some"),
        pytest.param("1 " * 60_000, "line 1: the line is over", id="long line"),
        pytest.param("\n" * (MOST_LINES + 1), "the most lines", id="many lines"),
        (CLEAN + CLEAN, "line 6: a second option line"),
        (CLEAN.replace(" S ", " Z "), "line 2: these are Z-parameters"),
        (CLEAN.replace("GHz", "THz"), "line 2: thz has no meaning"),
        (CLEAN.replace("R 50", "R 0"), "line 2: 0 is not a reference"),
        (ROWS, "line 1: .* comes before any option line"),
        ("", "line 1: the file ends without any data"),
        (V2.replace("ies] 2", "ies] 3") + "[Network Data]\n" + ROWS, "line 7: .* after 2 freq"),
        (V2 + "[Mixed-Mode Order] D1,2 C1,2\n" + ROWS, "line 5: these are mixed-mode"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a text file"),
    ],
)
def test_a_broken_file_is_refused_with_its_line(read, text, said):
    with pytest.raises(SpecError, match=rf"a\.s2p.*{said}"):
        read(text)


@pytest.mark.parametrize("lost", [4, 7, 402])
def test_a_line_lost_from_a_four_port_file_is_found(read, lost):
    lines = (DATA / "measured" / "board.s4p").read_text().splitlines()
    with pytest.raises(SpecError, match=rf"line ({lost - 1}|{lost}|{lost + 1}|{lost + 2}):"):
        read("\n".join(lines[: lost - 1] + lines[lost:]), "a.s4p")


def test_a_file_past_the_limit_is_refused(tmp_path):
    with (path := tmp_path / "a.s4p").open("wb") as file:
        file.truncate(LIMIT_MB * 1_000_000 + 1)
    with pytest.raises(SpecError, match=r"over 150 MB.*fewer points"):
        read_touchstone(path)


@pytest.mark.slow
def test_an_analysers_longest_sweep_is_read(tmp_path):
    s = np.random.default_rng(0).uniform(-1, 1, (7, 4, 8))
    blocks = ["\r\n".join(" ".join(f"{x:+.9E}" for x in row) for row in one) for one in s]
    with (path := tmp_path / "a.s4p").open("w", newline="") as file:
        file.write("# Hz S RI R 50\r\n")
        file.writelines(f"{1e9 + 2e4 * n:.9E} {blocks[n % 7]}\r\n" for n in range(100_001))
    network = read_touchstone(path)
    assert path.stat().st_size > 54e6
    assert abs(network.s - s.view(complex)[np.arange(100_001) % 7]).max() < 1e-9


def test_segments_are_sorted_whatever_their_order(read):
    order = [3, 4, 5, 6, 1, 2, 3.5, 4, 7, 8]
    network = read("# RI\n" + "".join(f"{f} {f / 10} 0 0 {f / 20}\n" for f in order))
    assert network.frequencies.tolist() == sorted(set(order))
    assert network.s[:, 0, 0] == pytest.approx(network.frequencies / 10)


@pytest.mark.parametrize("ports", [2, 4])
@pytest.mark.parametrize("definition", [None, "power", "pseudo", "traveling"])
@pytest.mark.parametrize("layout", ["one line", "wrapped", "matrix", "constant", "option line"])
def test_port_impedances_are_used_as_scikit_rf_uses_them(tmp_path, ports, definition, layout):
    rng = np.random.default_rng(ports)
    lines = ["# GHZ S RI R (40+9j)" if layout == "option line" else "# GHZ S RI R 50.000000"]
    if definition and layout != "option line":
        lines.insert(0, f"! S-parameter uses the {definition} definition")
    for frequency in (1, 2, 3):
        s = 0.2 * rng.normal(size=(1, 8) if ports == 2 else (4, 8))
        lines.append(f"{frequency} " + "\n".join(" ".join(map(str, row)) for row in s))
        ohms = rng.uniform(30, 80, ports) + 1j * rng.uniform(-9, 9, ports)
        if layout == "constant":
            ohms = np.linspace(60, 75, ports) + 0j
        rows = {"wrapped": ohms.reshape(2, -1), "matrix": np.diag(ohms)}.get(layout, [ohms])
        text = "\n!   ".join(" ".join(map(str, row.view(float))) for row in rows)
        if layout != "option line":
            lines += [f"! Gamma ! {text}", f"! Port Impedance{text}", ""]
    (path := tmp_path / f"P1P2.s{ports}p").write_text("\n".join(lines))
    theirs = skrf.Network(path)
    assert abs(theirs.z0 - 50).min() > 0.1
    theirs.renormalize(50)
    assert read_sweeps(path, 50)[0].s == pytest.approx(theirs.s, abs=1e-9)


@pytest.mark.parametrize(
    ("name", "pair"),
    [
        *((name, (1, 2)) for name in ("P1P2", "ring_p1-p2", "Port 1 to Port 2", "ports12", "12")),
        *((name, (1, 3)) for name in ("1-3", "ring_1_3", "1to3", "hybridP1P3", "2.4GHz 1-3")),
        *((name, (1, 4)) for name in ("s41", "2026-01-02 S41", "rev2-3_P1P4", "s11_s41")),
        ("P3P2", (3, 2)),
        *((name, None) for name in ("through", "1-1", "1-2-3", "2026-1-2", "1.2-3.4GHz", "1-5")),
        *((name, None) for name in ("s21 s31", "glass21", "P1P22")),
    ],
)
def test_names_tell_their_ports_or_nothing(name, pair):
    assert named_pair(name) == (pair and (pair[0] - 1, pair[1] - 1))


def test_a_stated_pair_overrides_the_name(tmp_path):
    (path := tmp_path / "P1P2.s2p").write_text(CLEAN)
    for files in ([f"1-4={path}"], [f"s41={path}"], {"P1P4": path}):
        assert read_sweeps(files, 50)[0].ports == (0, 3)
    with pytest.raises(SpecError, match="1-5 is not a pair"):
        read_sweeps([f"1-5={path}"], 50)
    with pytest.raises(SpecError, match=r"does not tell which two ports.*1-2="):
        read_sweeps(path.rename(tmp_path / "through.s2p"), 50)
