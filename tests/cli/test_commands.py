import json
import os
import sys

import pytest
from support import EXACT_FLAGS, QUICK_FLAGS, ROOT, program, run

from layoutgen.spec.settings import SETTINGS
from layoutgen.spec.templates import templates


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--m1 1.3", "m1 must lie between 0.75 and 1.25"),
        ("--m1 1.24", "set m1 = 1.18"),
        ("--er 10 --ground-spacing 1", "set reference = tuned"),
        ("--m3 1.2", "at m1 = 1"),
        ("--m1 0.9 --m3 0.8", "between 1 and 2"),
        ("--m1 0.9 --m3 1.05", "further from 1"),
        ("--f0 6GHz --reference outer", "window_height closes"),
        ("--window-length 0.05", "under min_gap"),
        ("--port-width 60", "between the feeds"),
        ("--centre-height 200", "differ too much"),
        ("--etch-bias -0.35", "on the mask"),
        ("--window-length 0.15 --etch-bias 30um", "on the mask"),
        ("--z0 1", "ground spacings wide"),
        ("--er 0.9", "er = 0.9 is out of range"),
        *[
            (f"--{n} {v}", f"{n.replace('-', '_')} = {v}")
            for n in ("f0", "m1", "z0", "ground-spacing", "scale")
            for v in ("0", "-1", "nan", "inf")
        ],
        ("--f0 3mm", "is a length"),
        ("--copper 1GHz", "is a frequency"),
        ("--margin 1oz", "does not fit"),
        ("--copper 35", "bare length is in mm"),
        ("--ground-spacing 3 --board-thickness 1", "contradicts"),
        ("--m1 0.9 --m3 1.2 --branch-ratio 1", "only one"),
        ("--laminate RO4003C", "needs a thickness"),
        ("--laminate RO4030", "Did you mean"),
        ("--reference tuned --end-reference inner", "contradicts"),
        ("--f-start 2GHz", "not below f_stop"),
        ("--f-start 9GHz --f-stop 10GHz --formats s4p", "higher modes"),
        ("--f0 50MHz --ground-spacing 2 --f-stop 20GHz --formats s4p", "unknowns"),
        ("--window-height 4000 --formats s4p", "too many wavelengths"),
        ("--port-pitch 120 --feed-length 10", "feed_length at least"),
        ("missing.toml", "cannot read"),
        (".", "cannot read"),
        *[
            (f"--name {name}", "inside the output folder")
            for name in ("../a", "/a", "a\\b", "..", "C:a")
        ],
        ("--f0 15MHz", "too large for GDSII"),
        ("--scale 40", "too large for GDSII"),
        ("--formats dxf,pfd", "Did you mean pdf"),
    ],
)
def test_what_cannot_be_built(cli, tmp_path, line, words):
    result = cli(f"build {QUICK_FLAGS} {line}")
    assert result.exit_code == 2 and not result.stdout
    assert result.stderr.startswith("error: ") and result.stderr.endswith("Nothing was written.\n")
    assert words in result.stderr
    assert not list(tmp_path.iterdir())


SLOW_TEMPLATES = {"gnss", "gnss-feed", "ham-2m", "ham-3cm", "ism-5800", "wifi-2400"}


@pytest.mark.parametrize(
    "name",
    [pytest.param(one, marks=[pytest.mark.slow] * (one in SLOW_TEMPLATES)) for one in templates()],
)
def test_every_template_builds(cli, tmp_path, name):
    assert name in cli("template").stdout
    (tmp_path / "my.toml").write_text(cli("template", name).stdout)
    kind, file = ("cad", "box.dxf") if name.startswith("kilowatt") else ("gerber", "gerber.zip")
    result = cli(f"build my.toml --formats {kind}")
    assert result.exit_code == 0 and f"{name}-{file}" in result.stdout
    assert not result.stderr
    if name == "combiner-70cm":
        record = json.loads(next(tmp_path.glob("output/*/*.json")).read_text())
        assert record["power"]["input_w"] == 200 < record["power"]["rating_w"]
        assert (short := sorted(map(record["board_mm"].get, ("width", "height"))))[0] <= 65
        assert short[1] <= 110


@pytest.mark.usefixtures("untried")
def test_dims_prints_the_record_and_writes_nothing(cli, tmp_path):
    line = f"--f0 2.45 GHz --Center_Width 4 --mirror --no-holes --formats dxf {EXACT_FLAGS}"
    result = cli("dims --json " + line)
    assert not result.stderr and not list(tmp_path.iterdir())
    record, summary = json.loads(result.stdout), cli("build -o out " + line).stdout
    assert record == json.loads(next(tmp_path.glob("out/*.json")).read_text())
    assert sorted(record["files"]) == sorted(path.name for path in (tmp_path / "out").iterdir())
    assert [record["settings"][key] for key in ("f0", "mirror", "holes", "reference")] == [
        "2.45GHz",
        True,
        False,
        "tuned",
    ]
    assert "return loss" in summary and "(pinned)" not in summary and "\r" not in summary
    assert "4.000 mm  (pinned)" in cli("dims " + line).stdout


def test_options_override_the_file(cli, tmp_path):
    (tmp_path / "a.toml").write_text("m1 = 0.9\nboard_thickness = 3\ner = 3")
    found = json.loads(
        cli(f"dims --json --mirror a.toml --m1 1.1 --ground-spacing 7 {QUICK_FLAGS}").stdout
    )["settings"]
    assert (found["m1"], found["ground_spacing"], found["er"]) == (1.1, 7, 3)


def test_changing_a_fully_pinned_spec_is_warned_of(cli):
    cli(f"build --name a -o . {QUICK_FLAGS}")
    assert not cli("dims a.toml --mirror").stderr
    assert "m1 cannot change the shape" in cli("dims a.toml --m1 1.1").stderr
    assert "m1 cannot change the shape" in cli("sweep a.toml --m1 1,1.1 --dry-run").stderr


def test_the_short_help_has_an_example_and_about_a_dozen_settings(cli):
    text = cli("build --help").stdout
    assert "layoutgen build --band" in text and "--help-all" in text
    assert 10 <= sum(f"  --{name.replace('_', '-')} " in text for name in SETTINGS) <= 15


@pytest.mark.usefixtures("untried")
def test_the_summary_starts_with_the_answer_and_gives_each_margin(cli):
    line = "dims --band 0.9-1.1GHz --reference inner --max-imbalance 0.1dB --formats dxf"
    lines, worst = (
        cli(line).stdout.splitlines(),
        json.loads(cli(f"{line} --json").stdout)["at_connectors"],
    )
    assert [text.split()[0] for text in lines[1:5]] == ["Result", "Yield", "Size", "Loss"]
    assert "NOT MET" in lines[1] and "Tolerances" in cli(f"{line} -v").stdout
    (row,) = (text.split() for text in lines if text.startswith("  imbalance"))
    assert float(row[7]) == pytest.approx(0.1 - worst["balance_db"], abs=0.006)
    assert row[-2:] == ["NOT", "MET"] and "Tolerances" not in "".join(lines)


def test_help_names_every_setting_and_imports_nothing_heavy():
    done = run(sys.executable, "-X", "importtime", "-m", "layoutgen", "build", "--help-all")
    assert all(f"--{name.replace('_', '-')} " in done.stdout for name in SETTINGS)
    assert "click" in done.stderr
    assert not [
        name
        for name in ("numpy", "scipy", "shapely", "gdstk", "ezdxf", "matplotlib")
        if name in done.stderr
    ]


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
@pytest.mark.parametrize(
    ("line", "words"),
    [(f"build --formats dxf {EXACT_FLAGS}", "Tuning"), (f"sweep --m1 1,1.1 {QUICK_FLAGS}", "2/2")],
    ids=["build", "sweep"],
)
@pytest.mark.slow_after(1)
def test_a_terminal_shows_progress(tmp_path, line, words):
    spawn = "import pty, sys; pty.spawn(sys.argv[1:])"
    command = [sys.executable, "-m", "layoutgen", *line.split()]
    environment = os.environ | {"TERM": "xterm"}
    assert (
        words
        in run(
            sys.executable, "-c", spawn, *command, cwd=tmp_path, env=environment, input=""
        ).stdout
    )
    piped = run(*command, "-o", "piped", cwd=tmp_path)
    assert words not in piped.stdout and words not in piped.stderr


@pytest.mark.parametrize("source", ["wheel", pytest.param("git", marks=pytest.mark.slow)])
def test_an_installed_copy_builds_a_template_in_another_folder(tmp_path, source):
    pip, flags = [sys.executable, "-m", "pip"], ["--no-deps", "--no-build-isolation", "--no-index"]
    if source == "git":
        if not (ROOT / ".git").exists():
            pytest.skip("needs a git checkout")
        program("git")
        wanted = f"git+{ROOT.as_uri()}"
    else:
        run(*pip, "wheel", *flags, "-w", tmp_path, ROOT)
        wanted = next(tmp_path.glob("*.whl"))
    run(*pip, "install", *flags, "--target", tmp_path / "site", wanted)
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path / "site")}}
    assert (
        str(tmp_path)
        in run(
            sys.executable, "-c", "import layoutgen; print(layoutgen.__file__)", **options
        ).stdout
    )
    command = sys.executable, "-m", "layoutgen"
    (tmp_path / "my.toml").write_text(run(*command, "template", "paper-m100", **options).stdout)
    run(*command, "build", "my.toml", *EXACT_FLAGS.split(), **options)
    assert len(list(tmp_path.glob("output/paper-m100/*"))) == 13
