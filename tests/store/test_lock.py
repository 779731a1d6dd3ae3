"""Two runs in one folder, and runs that are killed."""

import errno
import json
import os
import shutil
import subprocess
import sys
import types
from pathlib import Path

import pytest
from support import QUICK, QUICK_FLAGS, design, snapshot

import layoutgen
from layoutgen.store import lock

HOLDER = """
import sys, layoutgen
def wait(*_):
    print(flush=True)
    sys.stdin.read()
settings = dict(name="a", reference="inner", formats="dxf,gds")
if sys.argv[1] == "build":
    layoutgen.design(layoutgen.Spec(**settings)).write("out", progress=wait)
else:
    layoutgen.sweep(None, "out", progress=wait, **settings)
"""


@pytest.mark.parametrize("command", ["build", "sweep"])
def test_a_second_run_is_told_and_a_killed_one_blocks_nothing(cli, tmp_path, command):
    line = f"{command} --name a {QUICK_FLAGS} -o"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", HOLDER, command], **pipes) as first:
        assert first.stdout.readline()
        before, result = snapshot(tmp_path), cli(line, "out")
        assert result.exit_code == 2 and "another run of layoutgen is writing a" in result.stderr
        assert snapshot(tmp_path) == before
        first.kill()
    assert cli(line, "out").exit_code == cli(line, "calm").exit_code == 0
    assert snapshot(tmp_path / "out") == snapshot(tmp_path / "calm")


def test_within_one_process_too_and_other_names_are_free(tmp_path):
    def meanwhile(_):
        with pytest.raises(layoutgen.SpecError, match="another run"):
            design(name="A").write(tmp_path)
        design(name="b").write(tmp_path)

    design(name="a").write(tmp_path, progress=meanwhile)
    assert len(snapshot(tmp_path)) == 8


def test_a_sweep_leaves_a_variant_that_is_being_built(tmp_path):
    results = []
    design(name="a").write(
        tmp_path / "a",
        progress=lambda _: results.append(layoutgen.sweep(None, tmp_path, name="a", **QUICK)),
    )
    assert "another run" in results[0].failures["a"]


@pytest.mark.parametrize(
    ("code", "busy"), [(0, False), (errno.EACCES, True), (errno.EINVAL, False)]
)
def test_the_windows_calls(tmp_path, monkeypatch, code, busy):
    def locking(file, mode, length):
        assert os.fstat(file) and (mode, length) == (2, 1)
        if code:
            raise OSError(code, "")

    monkeypatch.setitem(sys.modules, "msvcrt", types.SimpleNamespace(locking=locking, LK_NBLCK=2))
    monkeypatch.setattr(lock, "sys", types.SimpleNamespace(platform="win32"))
    if busy:
        with pytest.raises(layoutgen.SpecError, match="another run"):
            design().write(tmp_path)
    else:
        assert set(design().write(tmp_path)) == set(tmp_path.iterdir())


def visible(folder):
    return {name: data for name, data in snapshot(folder).items() if ".layoutgen-" not in name}


@pytest.mark.parametrize("rebuild", [False, True])
def test_a_kill_at_any_step_leaves_no_record_beside_wrong_files(tmp_path, monkeypatch, rebuild):
    folder, new, replace, states = tmp_path / "out", design(name="a", m1=1.1), Path.replace, []
    if rebuild:
        design(name="a", formats="dxf,gds,kicad").write(folder)
    old = snapshot(folder)

    def copying(self, target):  # the folder as a kill at this moment would leave it
        states.append(shutil.copytree(folder, tmp_path / str(len(states))))
        return replace(self, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", copying)
        new.write(folder)
    whole = snapshot(folder)
    assert len(states) == (8 if rebuild else 4)
    for state in states:
        left = visible(state)
        assert left.items() <= old.items() or left.items() <= whole.items()
        assert "a.toml" in left or not rebuild
        if "a.json" in left:
            assert sorted(json.loads(left["a.json"])["files"]) == sorted(left)
        new.write(state)
        assert snapshot(state) == whole


@pytest.mark.parametrize("step", range(7))
def test_ctrl_c_after_any_step_leaves_the_build_before(tmp_path, monkeypatch, step):
    design(name="a").write(tmp_path)
    before, calls, replace = snapshot(tmp_path), iter(range(99)), Path.replace

    def interrupted(self, target):
        replace(self, target)
        if next(calls) == step:
            raise KeyboardInterrupt

    monkeypatch.setattr(Path, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        design(name="a", m1=1.1).write(tmp_path)
    assert snapshot(tmp_path) == before


def test_a_summary_that_is_open_in_excel(cli, tmp_path, monkeypatch):
    line, replace = f"sweep {QUICK_FLAGS} -j 1 -o out --m1", Path.replace
    cli(line, "0.9")
    summary, before = Path("out", "summary.csv"), snapshot(tmp_path)

    def windows(self, target):
        if summary in (self, target):
            raise PermissionError(errno.EACCES, "Access is denied", str(self), None, str(target))
        return replace(self, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", windows)
        result = cli(line, "0.9,1")
    assert result.exit_code == 1 and before.items() < snapshot(tmp_path).items()
    assert f"cannot write {summary}: Access is denied. If it is open in" in result.stderr
    assert "2 ok (2 of them" in cli(line, "0.9,1").stdout
