import re

import pytest
from support import ROOT

import layoutgen
from layoutgen.media.laminates import LAMINATES
from layoutgen.spec.settings import SETTINGS

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def text(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def test_every_setting_laminate_and_public_name_is_described():
    assert not [name for name in SETTINGS if f"`{name}`" not in text("settings.md")]
    for name, laminate in LAMINATES.items():
        row = re.search(rf"\| `{name}` \| (\S+) \| (\S+) \|", text("boards.md"))
        assert tuple(map(float, row.groups())) == laminate[:2]
    for name in layoutgen.__all__:
        assert getattr(layoutgen, name) and re.search(
            rf"`(layoutgen\.)?{name}\b", text("python.md")
        )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path
        assert target.is_file()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_the_python_example_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", text("python.md"), re.DOTALL)[1], {})
    assert capsys.readouterr().out.endswith("3 {}\n") and len(list(tmp_path.glob("out/*"))) == 12
