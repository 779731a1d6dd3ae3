"""Ctrl-C, and output that has nowhere to go, in real processes."""

import os
import signal
import subprocess
import sys
import time
import types
from pathlib import Path

import psutil
import pytest
from support import EXACT_FLAGS, QUICK_FLAGS, snapshot

from layoutgen.batch import pool

pytestmark = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs Linux")


def start(line, folder, **options):
    command = [sys.executable, "-m", "layoutgen", *line.split()]
    return subprocess.Popen(command, cwd=folder, **{"stderr": subprocess.PIPE} | options)


@pytest.mark.parametrize(
    "line",
    ["--help", "template", "template ism-915", f"dims --json {QUICK_FLAGS}", "sweep --dry-run"],
)
def test_a_full_disk_behind_the_output(tmp_path, line):
    with Path("/dev/full").open("wb") as full:
        process = start(line, tmp_path, stdout=full)
    said = process.communicate()[1].decode()
    assert said == "error: cannot print: No space left on device. Send the output elsewhere.\n"
    assert process.returncode == 1


@pytest.mark.parametrize(
    ("line", "status", "files"),
    [("build", 0, 4), ("sweep --m1 1,1.3", 1, 6), ("dims --m1 9", 2, 0)],
)
def test_a_closed_pipe_changes_nothing(tmp_path, line, status, files):
    reading, writing = os.pipe()
    os.close(reading)
    process = start(f"{line} {QUICK_FLAGS}", tmp_path, stdout=writing, stderr=writing)
    os.close(writing)
    assert (process.wait(), len(snapshot(tmp_path))) == (status, files)


def test_no_output_at_all(tmp_path):
    process = start(f"build {QUICK_FLAGS}", tmp_path, preexec_fn=lambda: os.close(1))
    assert not process.communicate()[1] and len(snapshot(tmp_path)) == 4


@pytest.mark.parametrize("presses", [1, 5])
def test_ctrl_c_ends_a_tuned_sweep_and_its_workers(tmp_path, presses):
    process = start(
        f"sweep --m1 0.9:1.1:0.001 --formats dxf -j 2 {EXACT_FLAGS}",
        tmp_path,
        stdout=subprocess.DEVNULL,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        while not list(tmp_path.glob("output/sweep/1GHz*")):
            assert process.poll() is None
            time.sleep(0.01)
        workers = psutil.Process(process.pid).children()
        for worker in workers:  # as in a solve that never ends: the run must not wait for it
            worker.suspend()
        for _ in range(presses):
            os.killpg(process.pid, signal.SIGINT)  # to all of them, as a terminal sends it
            time.sleep(0.002)
        said = process.communicate(timeout=60)[1].decode()
    finally:
        process.kill()
    assert process.returncode == 130 and said.startswith("error: interrupted.\nThe finished")
    assert workers and not any(worker.is_running() for worker in workers)
    assert not list(tmp_path.rglob(".layoutgen*"))


def test_windows_gets_no_more_workers_than_it_can_wait_for(monkeypatch):
    monkeypatch.setattr(pool, "sys", types.SimpleNamespace(platform="win32"))
    with pool.processes(128) as executor:
        assert executor._max_workers == 61
