import re
from html.parser import HTMLParser

import pypdfium2
import pytest
from support import built, chromium

import layoutgen

HOSTILE = "<script>document.title=1<b> & \"'"


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.text, self.links = [], "", []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for key, value in attributes if key in ("src", "href")]

    def handle_data(self, data):
        self.text += data + " "


def test_the_report_is_complete_self_contained_and_prints():
    with built(name=HOSTILE, reference="tuned", formats="report") as (record, folder):
        path = folder / f"{HOSTILE}.html"
        page = Page(path.read_text())
        assert HOSTILE in page.text and "b" not in page.tags and page.tags.count("script") == 1
        assert not any(re.match("https?:|//", link) for link in page.links)
        assert all(f"{value:.3f}" in page.text for value in record["dimensions_mm"].values())
        for words in (
            "Reflection",
            "Isolation",
            "Output ratio",
            "Phase",
            "Current at f0",
            "outer",
            "simulated",
        ):
            assert words in page.text
        assert not re.search(r"\b(nan|inf|None)\b", page.text)
        chromium(path, f"--print-to-pdf={folder}/printed.pdf")
        assert len(pypdfium2.PdfDocument(folder / "printed.pdf")) <= 4


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ({"m1": 0.9, "branch_ratio": 1.5}, "Response of the ideal circuit"),
        ({"f0": "3GHz", "m1": 1.15, "end_width": 0.4, "points": 2}, "No outer ring"),
    ],
)
def test_the_report_says_what_it_could_not_do(spec, words):
    with built(**spec, formats="report") as (_, folder):
        assert words in Page((folder / "ring.html").read_text()).text


def test_the_index_overlays_links_and_sorts(tmp_path):
    from urllib.parse import unquote

    # Trapezoids take the ideal circuit, which is quick.
    layoutgen.sweep(
        output=tmp_path,
        name=HOSTILE,
        m1=[1.05, 0.9, 1.4, 1.1],
        branch_ratio=1.2,
        formats="report",
        jobs=1,
    )
    text = (tmp_path / "index.html").read_text()
    page = Page(text)
    assert text.count('class="curve"') == 4 * 3 and "has no solution" in page.text
    assert HOSTILE in page.text and page.tags.count("script") == 1
    assert len(page.links) == 4 and all((tmp_path / unquote(link)).is_file() for link in page.links)
    click = '<script>document.querySelectorAll("th button")[1].click()</script></body>'
    (tmp_path / "clicked.html").write_text(text.replace("</body>", click))
    assert re.findall(
        r'<tr data-key="(\d)"', chromium(tmp_path / "clicked.html", "--dump-dom")
    ) == list("1032")
