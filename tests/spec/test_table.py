import openpyxl
import pytest
from support import DATA

from layoutgen import SpecError
from layoutgen.spec.table_file import read_table

TEXT = (DATA / "inputs" / "table-clean.csv").read_text()
WANTED = [
    {"name": "low", "f0": 0.915, "m1": 0.9, "reference": "inner"},
    {"name": "mid", "f0": 1.0, "m1": 1.0, "reference": "centre"},
    {"name": "high", "f0": 1.296, "m1": 1.15, "reference": "inner"},
]


def read(tmp_path, data):
    (tmp_path / "table.csv").write_bytes(data.encode() if isinstance(data, str) else data)
    return list(read_table(tmp_path / "table.csv").values())


@pytest.mark.parametrize("path", sorted(DATA.glob("inputs/table-*")), ids=lambda path: path.name)
def test_files_as_spreadsheets_save_them(path):
    assert list(read_table(path).values()) == WANTED


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\n" + TEXT.replace(",", ";").replace(".", ","),
        TEXT.replace(",", "\t").replace("\n", "\r"),
        TEXT.replace(",", " , "),
        TEXT.replace(",", "   "),
        TEXT.replace(",", "|"),
        'm1 study\n"Rings; to try, in March"\n\n' + TEXT.replace("\n", "\n,,,\n"),
        "".join(f",{line},,\n" for line in TEXT.splitlines()),
        "".join(
            ",".join(f'"{c.replace(".", ",")}"' for c in line.split(",")) + "\n"
            for line in TEXT.splitlines()
        ),
        TEXT.replace("f0", "F0 / MHz")
        .replace("915MHz", "915")
        .replace("reference", "REFERENCE,notes"),
    ],
)
def test_other_ways_to_save_it(tmp_path, text):
    assert read(tmp_path, text) == WANTED


def test_one_column_with_decimal_commas(tmp_path):
    assert read(tmp_path, "m1\n0,9\n1\n") == [{"m1": 0.9}, {"m1": 1}]


def test_an_empty_cell_is_not_given(tmp_path):
    assert read(tmp_path, "name,m1,er\na,,3\nb,1.1\n") == [
        {"name": "a", "er": 3},
        {"name": "b", "m1": 1.1},
    ]


def test_xlsx(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("rings")
    for row in (["Title"], [], ["Name", "f0 (MHz)", "m1", "Reference"], ["low", 915, 0.9, "inner"]):
        sheet.append(row)
    sheet.append(["mid", 1000, 1, "center"])
    sheet.append(["high", "1.296 GHz", 1.1 + 0.05, "inner"])
    book.save(tmp_path / "t.xlsx")
    assert list(read_table(tmp_path / "t.xlsx").values()) == WANTED
    sheet["C4"] = "=1-0.1"  # never calculated, so the file has no value for it
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(SpecError, match=r"row 4, column C \(m1\)"):
        read_table(tmp_path / "t.xlsx")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("title\nname,m1\na,1\nb,big\n", r"row 4, column B \(m1\): m1 = big"),
        ("name,refrence\na,inner\n", "row 1, column B: .* Did you mean reference"),
        ("name,f0 [mm]\na,1\n", "column B: .* unit"),
        ("name,m1,M1\na,1,1\n", "two columns"),
        ("name,m1\na,0,9\n", "row 2, column B"),
        ("name,m1\na,1,1\n", "row 2, column C: .* decimal comma"),
        ("name,f0\na,915\n", "row 2, column B .* ambiguous"),
        ("a,b\n1,2\n", "no header row"),
        ("name,m1\n", "no rows"),
        (b"PK\x03\x04 cut short", "cannot be read as a workbook"),
        ("m1\n" + "1\n" * 100_001, "limit is 100,000"),
        ("m1" + "\n" * 10_000_000 + "1", "over 1,048,576 lines"),
        (b"m" * 20_000_001, "over 20 MB"),
    ],
    ids=lambda value: repr(value[:30]),
)
def test_bad_tables(tmp_path, data, message):
    with pytest.raises(SpecError, match=message):
        read(tmp_path, data)
