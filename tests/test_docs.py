import os
import re
import subprocess
import sys

import pytest
import readers
from support import ROOT

import layoutgen
from layoutgen.media.laminates import LAMINATES
from layoutgen.spec.settings import SETTINGS

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def text(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def test_every_setting_laminate_and_public_name_is_described():
    assert not [name for name in SETTINGS if f"`{name}`" not in text("reference/settings.md")]
    for name, laminate in LAMINATES.items():
        row = re.search(rf"\| `{name}` \| (\S+) \| (\S+) \|", text("reference/boards.md"))
        assert tuple(map(float, row.groups())) == laminate[:2]
    for name in layoutgen.__all__:
        assert getattr(layoutgen, name) and re.search(
            rf"`(layoutgen\.)?{name}\b", text("reference/python.md")
        )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.is_file()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert not [
        page for page in PAGES[1:] if f"({page.relative_to(ROOT).as_posix()})" not in readme
    ]


def test_the_tutorial_shows_what_its_command_prints(cli):
    def masked(summary):
        return re.sub(r"\d", "#", summary.replace(os.sep, "/")).splitlines()

    tutorial = text("tutorial.md")
    result = cli(re.search(r"^layoutgen (build .*)", tutorial, re.MULTILINE)[1])
    assert result.exit_code == 0 and not result.stderr
    assert masked(result.stdout) == masked(re.search(r"```text\n(.*?)```", tutorial, re.DOTALL)[1])


EXAMPLES = re.findall(r"```python\n(.*?)```", text("reference/python.md"), re.DOTALL)


def script(folder, code, method):
    """Runs code as a user's script, in a Python that starts processes by this method."""
    (folder / "site").mkdir()
    (folder / "site" / "sitecustomize.py").write_text(
        f"import multiprocessing\nmultiprocessing.set_start_method({method!r})"
    )
    (folder / "example.py").write_text(code)
    path = os.pathsep.join([str(folder / "site"), str(ROOT)])
    return subprocess.run(
        [sys.executable, "example.py"],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": path, "DASK_TEMPORARY_DIRECTORY": str(folder)},
        capture_output=True,
        text=True,
        timeout=600,
    )


@pytest.mark.parametrize(
    ("code", "method"),
    # Like spawn, a fork server imports the script again. Dask spawns.
    [(code, "spawn" if "dask" in code or os.name == "nt" else "forkserver") for code in EXAMPLES],
    ids=lambda value: "dask" if "dask" in value else value[:10],
)
@pytest.mark.slow
def test_the_python_examples_run_as_scripts(tmp_path, code, method):
    done = script(tmp_path, code, method)
    assert done.returncode == 0, done.stderr
    assert done.stdout.splitlines()[-1] == code.rpartition("  # ")[2].strip()
    assert len(list(tmp_path.glob("study/*/*.gds"))) == 3 * ("sweep" in code)
    if "gdstk" in code:
        readers.assert_ring(readers.klayout(tmp_path / "ring.gds"))


def test_the_readmes_first_command_writes_the_masks(cli, tmp_path):
    line = re.search(r"^python3 .*", PAGES[0].read_text("utf-8"), re.MULTILINE)[0]
    result = cli(line.rpartition("/layoutgen ")[2])
    assert result.exit_code == 0 and not result.stderr
    for ending in ("dxf", "gds"):
        readers.assert_ring(readers.klayout(tmp_path / f"output/paper-m090/paper-m090.{ending}"))


def test_the_thin_film_die_is_built_without_a_warning(cli, tmp_path):
    line = re.search(r"^layoutgen (build .*?)```", text("how-to/etching.md"), re.M | re.DOTALL)[1]
    result = cli(line.replace("\\", ""), "--formats=gds")
    assert result.exit_code == 0 and not result.stderr and "4 um gold" in result.stdout
    assert readers.klayout(tmp_path / "output/die/die.gds", "MARKS").is_empty()


def test_a_script_without_the_guard_is_told_of_it(tmp_path):
    code = "import layoutgen\nlayoutgen.sweep(m1=[1, 1.1], reference='inner', jobs=2)"
    done = script(tmp_path, code, "spawn")
    assert done.returncode == 1 and "Call layoutgen.sweep under `if __name__" in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("line", re.findall(r"^layoutgen (build .*)", text("how-to/box.md"), re.M))
def test_the_boxes_of_the_manual_are_built_without_a_warning(cli, line):
    result = cli(line, "--formats=cad,report")
    assert result.exit_code == 0 and not result.stderr and "-box.dxf" in result.stdout
