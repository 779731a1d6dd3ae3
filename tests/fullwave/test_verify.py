"""`verify`: the stored results of the templates, and the command on a small board."""

import os
import signal
import subprocess
import sys
import time
from dataclasses import replace
from functools import cache

import numpy as np
import psutil
import pytest
import shapely
import skrf
from fullwave.boards import BOARDS, RESULTS
from scipy import special
from support import EXACT, design, program, stored

from layoutgen.circuit.response import worst_of
from layoutgen.fullwave import equivalent, explanation, runs
from layoutgen.fullwave.cross_section import CrossSection
from layoutgen.fullwave.mesh import Region, lines, straight_edges
from layoutgen.fullwave.structure import structure
from layoutgen.fullwave.whole_board import Comparison, frequencies
from layoutgen.model.departure import Departure
from layoutgen.threads import one_thread

SMALL = {"f0": "5GHz", "ground_spacing": 2, "port_pitch": 0, "feed_length": 5, "name": "small"}


@cache
def compared(name):
    solution = stored(name)._solution
    network, (ghz, in_band) = (
        skrf.Network(next(RESULTS.glob(f"{name}-openems.s?p"))),
        frequencies(solution),
    )
    assert network.f / 1e9 == pytest.approx(ghz)
    with one_thread():
        departure = equivalent.equivalent(solution)
        alike = equivalent.predicted(solution, departure, ghz)
    return Comparison(ghz, in_band, solution.response(ghz), alike, network.s, departure, 0, 0)


@pytest.mark.parametrize("name", BOARDS)
@pytest.mark.slow_after(3)
def test_openems_agrees_with_the_prediction_as_the_manual_says(name):
    found = compared(name)
    manual = (RESULTS.parents[2] / "docs" / "methods" / "launches.md").read_text()
    row = next(line for line in manual.splitlines() if line.startswith(f"| `{name}` |"))
    cells = [cell.strip() for cell in row.strip("|").split("|")]
    assert found.differences() == pytest.approx(
        [float(cell) for cell in cells[3:]], rel=0.05, abs=1e-3
    )
    match = 0.015 if found.ghz[found.in_band].max() <= 3 else 0.03
    assert (found.differences() <= [match, match, 0.15, 1, 0.1]).all()
    assert explanation.agrees(found)


def test_the_ism_template_is_matched_at_its_connectors():
    stated, _, simulated = compared("ism-5800").worst()
    assert min(stated[:2]) >= 28 and min(simulated[:2]) >= 25


def test_a_wrong_output_or_a_run_that_has_not_settled_is_not_passed():
    found = compared("ham-23cm")
    other = replace(found, matrix=found.matrix * np.c_[[1, 1.03, 1, 1]])
    assert "DIFFERS" in explanation.verdict(other) and explanation.findings(other)
    assert "NOT CONVERGED" in explanation.verdict(replace(found, unsettled=0.01))


@pytest.mark.parametrize("seed", range(5))
def test_the_mesh_puts_each_edge_where_a_thin_sheet_seems_to_end(seed):
    widths = np.random.default_rng(seed).uniform(0.4, 3, 3)
    shape = shapely.union_all(
        [shapely.box(8 * n, 10 - w / 2, 8 * n + 8, 10 + w / 2) for n, w in enumerate(widths)]
    )
    edges = straight_edges(shape, 1, 1)
    grid = np.array(lines([0, 20], [Region(0, 20, 1)], 0.12, 1, edges))
    assert len(edges) == 6 and np.diff(grid).min() > 0.08 and list(grid[[0, -1]]) == [0, 20]
    for edge in edges:
        inside = np.searchsorted(grid, edge.at) - (edge.inwards < 0)
        seen = 0.65 * grid[inside] + 0.35 * grid[inside - edge.inwards]
        assert abs(seen - edge.at) < 0.04


@pytest.mark.parametrize("width", [0.4, 2.0])
def test_the_cross_section_that_calibrates_the_mesh_has_the_exact_admittance(width):
    ring = design(er=1, ground_spacing=2, copper=0, formats="gerber", min_width=0.01)
    solids = structure(ring._board, Departure())
    planes = np.linspace(min(solids.levels), max(solids.levels), 9)
    found = CrossSection(solids, planes.tolist())._finely(np.array([-15, 15]), 0, width)
    k = np.tanh(np.pi * width / 4)
    assert found == pytest.approx(4 * special.ellipk(k**2) / special.ellipk(1 - k**2), rel=0.004)


@pytest.mark.slow
def test_a_coarse_run_writes_its_result_and_its_page(cli, tmp_path):
    program("openEMS")
    design(**SMALL, **EXACT, reference="tuned").write(tmp_path / "small")
    assert cli("verify small --fineness 0.25").exit_code == 0
    found = worst_of(skrf.Network(tmp_path / "small" / "small-openems.s4p")["5ghz"].s[:, :, 0], 0)
    assert found.return_loss_db > 20 and (tmp_path / "small" / "small-openems.html").exists()


@pytest.mark.slow
def test_a_board_without_connectors_is_simulated_and_compared(cli, tmp_path):
    program("openEMS")
    design(**SMALL, reference="tuned").write(tmp_path / "small")
    result = cli("verify small")
    assert result.exit_code == 0 and "openEMS agrees" in result.stdout, result.output
    network = skrf.Network(tmp_path / "small" / "small-openems.s4p")
    found = worst_of(network["5ghz"].s[:, :, 0], 0)
    assert found.return_loss_db > 30 and found.balance_db < 0.15
    assert (tmp_path / "small" / "small-openems.html").read_text().count('class="curve"') == 3 * 6
    assert "earlier, different" not in cli("build small/small.toml -o small").stderr
    assert "earlier, different" in cli("build small/small.toml -o small --er 2.5").stderr


@pytest.mark.slow
def test_a_strip_in_air_is_simulated_in_its_box(cli):
    program("openEMS")
    assert cli("build kilowatt-70cm --formats s4p -o ring").exit_code == 0
    result = cli("verify ring")
    assert result.exit_code == 0 and "openEMS agrees" in result.stdout, result.output


@pytest.mark.skipif(os.name == "nt", reason="sends a signal")
@pytest.mark.slow_after(2)
@pytest.mark.parametrize("whole_group", [False, True])
@pytest.mark.parametrize("name", ["SIGKILL", "SIGHUP", "SIGINT", "SIGTERM"])
def test_a_signal_ends_every_run_and_writes_nothing(tmp_path, name, whole_group):
    how = signal.Signals[name]
    program("openEMS")
    before = sorted(design(**SMALL, **EXACT).write(tmp_path / "small"))
    (tmp_path / "scratch").mkdir()
    command = [sys.executable, "-m", "layoutgen", "verify", tmp_path / "small", "--fineness", "2"]
    environment = os.environ | {"TMPDIR": str(tmp_path / "scratch")}
    with subprocess.Popen(
        command, env=environment, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as process:
        while process.poll() is None and not psutil.Process(process.pid).children():
            time.sleep(0.1)
        time.sleep(1.5)
        children = psutil.Process(process.pid).children(recursive=True)
        assert "openEMS" in [child.name() for child in children]
        (os.killpg if whole_group else os.kill)(process.pid, how)
        assert process.wait(30) == (-how if name == "SIGKILL" else 128 + how)
        assert ("interrupted" in process.stderr.read()) == (how == signal.SIGINT)
    _, alive = psutil.wait_procs(children, 5 if name == "SIGKILL" else 0)
    assert all(child.status() == psutil.STATUS_ZOMBIE for child in alive)
    assert not list((tmp_path / "scratch").iterdir())
    left = sorted((tmp_path / "small").iterdir())
    # After a kill, the next run takes over the empty lock file.
    assert [path for path in left if (name, path.suffix) != ("SIGKILL", ".lock")] == before


def test_without_openems_it_says_how_to_install_it(cli, tmp_path, monkeypatch):
    design(**SMALL).write(tmp_path / "small")
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("OPENEMS_INSTALL_PATH", raising=False)
    result = cli("verify small")
    assert result.exit_code == 2 and "apt-get" not in result.stderr
    assert "update_openEMS.sh ~/opt/openEMS" in result.stderr


@pytest.mark.skipif(os.name == "nt", reason="makes a shell script")
@pytest.mark.parametrize(
    ("folder", "named"), [("opt/openEMS/bin", ""), ("mine", "mine"), ("mine/bin", "~/mine")]
)
def test_openems_is_found_beside_the_path(cli, tmp_path, monkeypatch, folder, named):
    design(**SMALL, **EXACT).write(tmp_path / "small")
    (tmp_path / folder).mkdir(parents=True)
    (tmp_path / folder / "openEMS").write_text("#!/bin/sh\necho this copy\nexit 3\n")
    (tmp_path / folder / "openEMS").chmod(0o755)
    for name, value in {"PATH": tmp_path, "HOME": tmp_path, "OPENEMS_INSTALL_PATH": named}.items():
        monkeypatch.setenv(name, str(value))
    assert "with status 3: this copy" in cli("verify small --fineness 0.25").stderr


@pytest.mark.parametrize(
    ("given", "words"),
    [("gnss", "is a template"), ("gone/", "does not exist"), ("a.s4p", "not a build")],
)
def test_what_is_no_build_is_refused(cli, tmp_path, given, words):
    (tmp_path / "a.s4p").write_text("! a measurement")
    result = cli(f"verify {given}")
    assert result.exit_code == 2 and words in result.stderr


def test_a_file_of_the_users_is_not_replaced(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(runs, "program", lambda: "openEMS")
    design(**SMALL).write(tmp_path / "small")
    (tmp_path / "small" / "small-openems.s4p").write_text("mine")
    result = cli("verify small")
    assert result.exit_code == 2 and "in the way" in result.stderr
