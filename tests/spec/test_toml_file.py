import pytest
from support import DATA, QUICK

from layoutgen import SpecError, design, read_spec
from layoutgen.errors import ReadingWarning

CLEAN = DATA / "inputs" / "spec-clean.toml"
TEXT = CLEAN.read_text()


def read(tmp_path, data):
    (tmp_path / "spec.toml").write_bytes(data.encode() if isinstance(data, str) else data)
    return read_spec(tmp_path / "spec.toml")


@pytest.mark.parametrize("path", sorted(DATA.glob("inputs/spec-*")), ids=lambda path: path.name)
def test_files_as_people_save_them(path):
    found, wanted = (
        design(read_spec(one).replace(formats=QUICK["formats"])) for one in (path, CLEAN)
    )
    assert found.record == wanted.record


@pytest.mark.parametrize(
    "encoding",
    ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "mac_roman"],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    text = "# Entwurf für März\n" + TEXT.replace("35um", "35 µm")
    assert read(tmp_path, text.replace("\n", line_end).encode(encoding)) == read_spec(CLEAN)


@pytest.mark.parametrize(
    "text",
    [
        TEXT.upper(),
        TEXT.replace('"', ""),
        TEXT.replace('"', "'"),
        TEXT.replace('= "', "= “").replace('"', "”"),
        TEXT.replace('"', "").replace(".", ",").replace("\n", "  # a note\n"),
        TEXT.replace(" = ", "\u00a0=\t").replace("\n", " \n\n  "),
        TEXT.replace("ground_spacing", "Ground Spacing").replace(" = ", ": ").rstrip(),
    ],
)
def test_ways_to_type_it(tmp_path, text):
    assert read(tmp_path, text) == read_spec(CLEAN)


@pytest.mark.parametrize(("name", "encoding"), [("März", "cp1252"), ("試作リング", "cp932")])
def test_a_name_in_a_code_page_is_read_with_a_warning(tmp_path, name, encoding):
    with pytest.warns(ReadingWarning, match=name):
        assert read(tmp_path, f'name = "{name}"'.encode(encoding)).name == name


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (
            "m1 = 1\ngrond_spacing = 3",
            "line 2: grond_spacing is not a setting. Did you mean ground_spacing",
        ),
        ('frequency = "1GHz"', "Did you mean f0"),
        ("m1 = 1\nM1 = 1.1", "line 2: m1 is given twice"),
        ("[board]\ner = 3", "no sections"),
        ("m1 = [\n0.9, # low\n1]", "layoutgen sweep"),
        ('f0 = "1GHz', "line 1: .* cannot be read"),
        ("m1 =", "cannot be read"),
        ("m1 = " + "[" * 5000, "cannot be read"),
        ("m1 = " + "9" * 5000, "not a finite number"),
        ("# nothing", "no settings"),
        (bytes(range(256)), "not a text file"),
        ("#" * 1_000_001, "over 1 MB"),
        ('name = "кольцо"'.encode("cp1251"), "Save the file as UTF-8"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_bad_files(tmp_path, data, message):
    with pytest.raises(SpecError, match=message):
        read(tmp_path, data)


@pytest.mark.parametrize("name", ["1.10", "2026-01-31", "007"])
def test_a_name_that_looks_like_a_number_stays_as_typed(tmp_path, name):
    assert read(tmp_path, f"name = {name}").name == name
