import csv
import errno
import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from support import QUICK, QUICK_FLAGS, snapshot

import layoutgen
from layoutgen.spec.variants import choices
from layoutgen.store import disk


def rows(folder):
    with (folder / "summary.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    ("name", "text", "wanted"),
    [
        ("m1", "0.85:1.15:0.01", [n / 100 for n in range(85, 116)]),
        ("m1", "1.1:0.95:-0.1,0.8", [1.1, 1.0, 0.8]),
        ("f0", "900:1000:50MHz", [0.9, 0.95, 1.0]),
        ("f0", "900MHz:1GHz:50MHz", [0.9, 0.95, 1.0]),
        ("etch_bias", "0:20um:10um", [0, 0.01, 0.02]),
        ("points", "11:31:10", [11, 21, 31]),
    ],
)
def test_ranges_are_inclusive_and_do_not_drift(name, text, wanted):
    assert list(choices(name, text, commas=True)) == wanted


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--m1 0.9:1.1:0", "step of zero"),
        ("--m1 1.1:0.9:0.1", "steps away"),
        ("--m1 0.9:1.1", "start:stop:step"),
        ("--m1 0.9:1.1:1e-300", "limit is 100,000"),
        ("--m1 0.9:1.1:0.0001 --er 2:10:0.001", "limit is 100,000"),
        ("--f0 1:2GHz:100MHz", "ambiguous"),
        ("--m1 1,1.0", "both be named"),
        ("--name Ring,rinG", "letter case"),
        ("--name a,Summary.csv", "own files"),
        ("--m1 0.9,,1", "not a finite number"),
        ("--table missing.csv", "cannot read"),
    ],
)
def test_refused_before_anything_is_written(cli, tmp_path, line, words):
    result = cli("sweep " + line)
    assert result.exit_code == 2 and words in result.stderr and not list(tmp_path.iterdir())


def test_the_plan_comes_first_and_dry_run_stops_there(cli, tmp_path):
    (tmp_path / "s.toml").write_text('name = "a"\nm1 = [0.9,\n 1.0]\nformats = ["dxf", "gds"]')
    result = cli("sweep s.toml --mirror yes,no --dry-run")
    assert result.stdout.split()[:3] == ["Plan:", "4", "variants"]
    assert result.stdout.split()[-4:] == [
        "a-m0.90-mirror",
        "a-m0.90-no_mirror",
        "a-m1.00-mirror",
        "a-m1.00-no_mirror",
    ]
    assert list(snapshot(tmp_path)) == ["s.toml"]


@pytest.mark.usefixtures("untried")
@pytest.mark.slow
def test_each_folder_holds_what_build_writes_whatever_the_jobs(cli, tmp_path):
    for jobs in (1, 2):
        assert (
            cli(
                f"sweep --m1 0.9,1.15 --reference outer,tuned --formats dxf,gerber,s4p -j {jobs} "
                f"-o {jobs}"
            ).exit_code
            == 0
        )
    assert snapshot(tmp_path / "1") == snapshot(tmp_path / "2")
    for m1, reference, name in ((0.9, "tuned", "1GHz-m0.90"), (1.15, "outer", "1GHz-m1.15-outer")):
        cli(f"build --m1 {m1} --reference {reference} --formats dxf,gerber,s4p")
        assert snapshot(tmp_path / "output" / name) == snapshot(tmp_path / "2" / name) != {}
    assert float(rows(tmp_path / "2")[1]["isolation_db"]) > 45


def test_a_failed_variant_is_a_row_and_the_summary_feeds_back(cli, tmp_path):
    (tmp_path / "t.csv").write_text(
        'name,m1,laminate,board_thickness,etch_bias\n=1+1,0.9,,,-10um\n\'@é,1.3\n"a,""b",,RO3003,1.524\n',
        "utf-8",
    )
    result = cli(f"sweep --table t.csv -o one {QUICK_FLAGS}")
    assert result.exit_code == 1 and "m1 = 1.3 has no solution" in result.stderr
    found = rows(tmp_path / "one")
    assert [(row["name"], row["status"]) for row in found] == [
        ("'=1+1", "ok"),
        ("'@é", "failed"),
        ('a,"b', "ok"),
    ]
    assert found[0]["etch_bias"] == "-0.01" and "between 0.75 and 1.25" in found[1]["message"]
    assert float(found[0]["window_length_mm"]) == pytest.approx(41.833, abs=1e-3)
    assert (tmp_path / "one" / "summary.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert cli("sweep --table one/summary.csv -o two").exit_code == 1
    one, two = snapshot(tmp_path / "one"), snapshot(tmp_path / "two")
    assert "=1+1/=1+1.dxf" in one
    assert one.keys() == two.keys()
    for name in filter(lambda name: "/" in name, one):
        if name.endswith(".json"):  # the summary states more than the table did
            apart = {"stated": 0, "notes": 0}
            assert json.loads(one[name]) | apart == json.loads(two[name]) | apart
        else:
            assert one[name] == two[name]


def test_only_what_is_missing_or_changed_is_redone(tmp_path):
    def sweep(**more):
        return layoutgen.sweep(output=tmp_path, name="a", m1="0.9:1.1:0.05", jobs=1, **QUICK | more)

    assert sweep().reused == 0
    whole = snapshot(tmp_path)
    assert sweep().reused == 5
    (tmp_path / "a-m0.90/a-m0.90.gds").unlink()
    (tmp_path / "a-m0.95/a-m0.95.dxf").write_bytes(b"cut short")
    (tmp_path / "a-m1.00/a-m1.00.json").write_bytes(b"{")
    assert sweep().reused == 2 and snapshot(tmp_path) == whole
    assert sweep(er=2.5).reused == 0


def test_a_strangers_summary_is_not_overwritten(tmp_path):
    (tmp_path / "summary.csv").write_text("mine")
    with pytest.raises(layoutgen.SpecError, match="in the way"):
        layoutgen.sweep(output=tmp_path, **QUICK)
    assert snapshot(tmp_path) == {"summary.csv": b"mine"}


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
@pytest.mark.parametrize("how", ["SIGKILL", "SIGINT"])
@pytest.mark.slow_after(1)
def test_a_killed_sweep_resumes_to_the_same_result(cli, tmp_path, how):
    line = f"sweep --m1 0.9:1.1:0.00125 {QUICK_FLAGS} -j 2 -o"
    command = [sys.executable, "-m", "layoutgen", *line.split(), "killed"]
    process = subprocess.Popen(
        command,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while len(list(tmp_path.glob("killed/1GHz*"))) < 20:
        assert process.poll() is None
        time.sleep(0.005)
    assert psutil.Process(process.pid).children()
    process.send_signal(getattr(signal, how))
    # The pipe closes only when the workers have gone too.
    assert "Traceback" not in process.communicate(timeout=60)[1]
    left = {
        name: data
        for name, data in snapshot(tmp_path / "killed").items()
        if not name.startswith(".")
    }
    assert cli(line, "calm").exit_code == 0
    whole = snapshot(tmp_path / "calm")
    assert len(left) % 4 == 0 and len(left) < 640 and left.items() <= whole.items()
    assert f"({len(left) // 4} of them already there)" in cli(line, "killed").stdout
    assert snapshot(tmp_path / "killed") == whole


def test_a_full_disk_leaves_whole_variants_only(cli, tmp_path, monkeypatch):
    stage, calls = disk.stage, iter(range(99))

    def filling(folder, files):
        if next(calls) == 2:
            stage(folder, {name: data[:10] for name, data in files.items()})
            raise OSError(errno.ENOSPC, "No space left on device")
        stage(folder, files)

    monkeypatch.setattr(disk, "stage", filling)
    line = f"sweep --m1 0.9:1.1:0.05 {QUICK_FLAGS} -j 1 -o out"
    result = cli(line)
    assert (
        result.exit_code == 1 and "No space left" in result.stderr and len(snapshot(tmp_path)) == 8
    )
    assert "5 ok (2 of them" in cli(line).stdout


@pytest.mark.slow
def test_any_executor_will_do(tmp_path):
    from dask.distributed import Client, LocalCluster

    settings = {"m1": [0.9, 1.0, 1.3], "formats": "dxf,gds,cad,s4p"}
    layoutgen.sweep(output=tmp_path / "here", jobs=1, **settings)
    with ThreadPoolExecutor(3) as threads:
        layoutgen.sweep(output=tmp_path / "threads", executor=threads, **settings)
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "local_directory": tmp_path / "scratch",
    }
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster) as client,
    ):
        result = layoutgen.sweep(
            output=tmp_path / "dask", executor=client.get_executor(), **settings
        )
        assert any(client.run(lambda: "layoutgen.field.solver" in sys.modules).values())
    assert list(result.failures) == ["1GHz-m1.30"]
    assert (
        snapshot(tmp_path / "dask") == snapshot(tmp_path / "threads") == snapshot(tmp_path / "here")
    )
