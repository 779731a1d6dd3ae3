"""Speed and memory, each as a ratio to a peer measured in the same run. See the manual.

Usage: run.py [--gdsfactory PYTHON] [--openems PYTHON] [--release FOLDER] [NAME ...]
"""

import argparse
import compileall
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import layoutgen

HERE = Path(__file__).parent
PEERS = HERE / "peers"
COMMAND = Path(sys.executable).with_name("layoutgen")
REFERENCE = HERE.parent / "data" / "reference"
MASKS = "--formats dxf,gds"
SANDWICH = "--laminate RO4003C --board-thickness 1.524mm"
MICROSTRIP = "--construction microstrip --laminate FR-4 --board-thickness 1.55mm"
QUICK = "--reference inner --formats dxf,gds"
TEMPLATES = ("paper-m090", "gnss", "combiner-70cm", "gnss-feed", "ham-2m")
REQUESTS = ("2.4-2.5GHz", "430-440MHz --max-size 110x65mm", "3.3-3.8GHz --max-size 80x80mm")
MOST_ROUNDS = int(os.environ.get("ROUNDS", 99))  # fewer, on a slow machine


def once(command):
    """Seconds by the clock, the largest process's peak memory in MB, and what it printed."""
    with tempfile.TemporaryDirectory() as folder:
        os.sync()  # so that no run pays for the one before
        start = time.perf_counter()
        process = subprocess.Popen(
            command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        )
        printed = process.stdout.read().decode()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    if status:
        sys.exit(f"{command} failed:\n{printed}")
    return seconds, usage.ru_maxrss / 1024, printed


def race(commands, rounds):
    """The median time of each command. They take turns, so that drift hits all alike."""
    runs = [
        [once(command) for command in commands.values()] for _ in range(min(rounds, MOST_ROUNDS))
    ]
    times = []
    for title, own in zip(commands, zip(*runs, strict=True), strict=True):
        times.append(statistics.median(run[0] for run in own))
        print(f"  {title:<44}{times[-1]:8.2f} s{max(run[1] for run in own):6.0f} MB", flush=True)
    return times


def ours(line):
    return [COMMAND, *line.split()]


def start(_):
    imports = [sys.executable, "-c", "import numpy, scipy.special, shapely, gdstk, ezdxf"]
    build, peer = race(
        {f"build {QUICK}": ours(f"build {QUICK}"), "importing the libraries": imports}, 9
    )
    print(f"  ratio {build / peer:.2f} (limit 1.5)")


def against_openems(settings, peer, reference, limit):
    """`peer` is the openEMS command without its output file. Both give 81 frequencies."""
    import numpy as np

    def error(path):
        found, wanted = (
            np.loadtxt(one, delimiter=",", skiprows=1) for one in (path, REFERENCE / reference)
        )
        wanted = wanted[10:71] if len(wanted) > 61 else wanted
        return abs((found[10:71, 1:9] - wanted[:, 1:9]).copy().view(complex)).max()

    with tempfile.TemporaryDirectory() as folder:
        own, other = Path(folder, "own.csv"), Path(folder, "other.csv")
        command = [sys.executable, HERE / "solve_band.py", json.dumps(settings), own]
        runs = [once(command) for _ in range(7)]
        whole, solving = (
            statistics.median(v) for v in zip(*((r[0], float(r[2])) for r in runs), strict=True)
        )
        print(f"  layoutgen {solving:.3f} s ({whole:.2f} s with start-up), {runs[0][1]:.0f} MB")
        seconds, memory, _ = once([*peer, other])
        print(f"  openEMS {seconds:.1f} s, {memory:.0f} MB")
        # openEMS refers its result to the feeds, and the layered reference is referred to 50 ohms.
        theirs = "" if "layered" in reference else f", openEMS {error(other):.4f}"
        print(f"  error in S: layoutgen {error(own):.4f}{theirs}")
    print(
        f"  {seconds / solving:.0f} times faster ({seconds / whole:.0f} with start-up; limit "
        f"{limit}, goal 1,000)"
    )


def solver(options):
    ring = {"port_width": 5.772, "series_width": 6.538, "end_width": 0.767}
    ring |= {"window_length": 46.481, "centre_width": 4.189, "window_height": 46.481}
    peer = [options.openems, PEERS / "openems_ring.py", *map(str, ring.values())]
    # The reference is referred to the feed's own impedance.
    settings = ring | {"copper": 0, "z0": 50.27}
    against_openems(settings, [*peer, "8", "2.6", "1", "0.2", "1.5"], "fullwave-m100.csv", 100)


def microstrip(options):
    case = json.loads((REFERENCE / "layered.json").read_text())[0]
    with tempfile.NamedTemporaryFile("w") as file:
        file.write(json.dumps(case["openems"]))
        file.flush()
        peer = [options.openems, PEERS / "openems_layered.py", file.name, "1"]
        against_openems(case["settings"], peer, case["file"], 200)


def against_one_ring(options, lines, rounds):
    """`lines` are each a title's options for `build`, and its limit."""
    commands = {title: ours(f"build {line}") for title, (line, _) in lines.items()}
    peer = [options.gdsfactory, PEERS / "gdsfactory_rings.py", "1", "out"]
    *times, drawn = race(commands | {"gdsfactory, one ring": peer}, rounds)
    for seconds, (title, (_, limit)) in zip(times, lines.items(), strict=True):
        print(
            f"  {title}: {seconds / drawn:.2f} of gdsfactory's time"
            + f" (limit {limit})" * bool(limit)
        )


def tuned(options):
    thick = "--f0 5.8GHz --er 3.55 --ground-spacing 3.048 --m1 1.05"
    lines = {
        "the paper's sandwich": (MASKS, 0.5),
        "RO4003C sandwich": (f"{MASKS} --f0 2.45GHz {SANDWICH}", 0.5),
        "planes a ninth of a wave apart": (f"{MASKS} {thick}", 0.5),
        "microstrip": (f"{MASKS} --f0 2.45GHz {MICROSTRIP}", 1),
        "the paper's sandwich, every format": ("", None),
    }
    against_one_ring(options, lines, 5)


def band(options):
    gnss = f"{MASKS} --band 1.164-1.606GHz"
    lines = {
        "GNSS, sandwich": (f"{gnss} {SANDWICH}", 2),
        "GNSS, microstrip": (f"{gnss} {MICROSTRIP}", 4),
        "GNSS, multilayer": (f"{gnss} --stackup JLC04161H-7628G", None),
        "23 cm, microstrip": (f"{MASKS} --band 1240-1300MHz {MICROSTRIP}", 4),
    }
    against_one_ring(options, lines, 3)


def sizes(options):
    uhf, rogers = f"{MASKS} --band 430-440MHz {MICROSTRIP} --copper 1oz", f"{SANDWICH} --copper 1oz"
    gnss = f"{MASKS} --band 1.164-1.606GHz {rogers} --connector sma-edge"
    split = f"{MASKS} --band 2.3-2.7GHz --split 6dB --construction microstrip {rogers}"
    lines = {
        "GNSS in 100 x 100 mm": (f"{gnss} --max-size 100x100mm", 5),
        "70 cm in 100 x 100 mm": (f"{uhf} --max-size 100x100mm", 5),
        "70 cm, one section, in 110 x 65 mm": (f"{uhf} --sections 1 --max-size 110x65mm", 5),
        "2 m, one section, in 100 x 100 mm": (f"ham-2m {MASKS}", 20),
        "a split of 6 dB": (split, 4),
    }
    against_one_ring(options, lines, 3)


def air(_):
    """A strip in air against a microstrip board, with every format but STEP."""
    usual = "--sections 1 --formats dxf,gds,cad,gerber,kicad,pdf,svg,s4p,report --band"
    board = f"--construction microstrip {SANDWICH} --copper 1oz"
    for band in ("430-440MHz", "1240-1300MHz"):
        lines = {"in air": "--construction air --connector din-flange", "microstrip": board}
        own, peer = race(
            {f"{band}, {name}": ours(f"build {usual} {band} {one}") for name, one in lines.items()},
            5,
        )
        print(f"  ratio {own / peer:.2f}")


def choose(options):
    requests = {"--band 2.3-2.7GHz --max-size 100x100mm --power 50W": 10}
    requests["--band 430-440MHz --max-size 110x65mm"] = 30
    peer = {"gdsfactory, one ring": [options.gdsfactory, PEERS / "gdsfactory_rings.py", "1", "out"]}
    times, (drawn,) = race({one[:43]: ours(f"choose {one}") for one in requests}, 1), race(peer, 3)
    for seconds, (request, limit) in zip(times, requests.items(), strict=True):
        print(f"  {request}: {seconds / drawn:.1f} of gdsfactory's time (limit {limit})")


def release(options):
    """Whole jobs against an earlier release, with all formats and that release's templates."""
    if not options.release:
        return print("  skipped: --release names the folder of its source")
    templates = next(Path(options.release).rglob("paper-m090.toml")).parent
    jobs = {f"build {name}": f"build {templates / name}.toml" for name in TEMPLATES}
    jobs["2.4 to 2.5 GHz on 1.55 mm FR-4"] = (
        f"build --sections 2 --band 2.4-2.5GHz {MICROSTRIP} --copper 1oz"
    )
    jobs |= {f"choose {request}"[:43]: f"choose --band {request}" for request in REQUESTS}
    peer = [options.gdsfactory, PEERS / "gdsfactory_rings.py", "1", "out"]
    (drawn,), sums = race({"gdsfactory, one ring": peer}, 3), [0, 0]
    for title, line in jobs.items():
        new, old = (
            ["env", f"PYTHONPATH={source}", sys.executable, "-m", "layoutgen", *line.split()]
            for source in (HERE.parents[1], options.release)
        )
        now, then = race({title: new, "  that release": old}, 3)
        sums = [sums[0] + now, sums[1] + then]
        print(f"    {now / then:.2f} of its time (limit 0.7), {now / drawn:.1f} of gdsfactory's")
    return print(f"  in sum {sums[0] / sums[1]:.2f} (limit 0.5)")


def preview(_):
    """From a keystroke to the new curves on the page."""
    from playwright.sync_api import sync_playwright

    timed = """([name, value]) => new Promise((done) => {
        const field = document.getElementsByName(name)[0], start = performance.now();
        const shown = () => requestAnimationFrame(() => done((performance.now() - start) / 1000));
        new MutationObserver(shown).observe(document.getElementById("view"), {childList: true});
        field.value = value;
        field.dispatchEvent(new Event("input", {bubbles: true}));
    })"""
    changes = [("band", f"2.{n}-2.7GHz") for n in range(1, 6)] + [("m1", "0.9"), ("split", "2")]
    changes += [("board_thickness", size) for size in ("0.8", "1", "1.2")]
    ui = subprocess.Popen(ours("ui --no-browser"), stdout=subprocess.PIPE, text=True)
    with ui, sync_playwright() as playwright:
        try:
            page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
            page.goto(ui.stdout.readline().split()[-1])
            page.click("summary")
            page.fill("[name=band]", "2.4-2.5GHz")
            page.fill("[name=board_thickness]", "1.55")
            page.select_option("[name=laminate]", "FR-4")
            page.select_option("[name=construction]", "microstrip")
            page.click("#design")
            page.wait_for_selector("#preview")
            times = [page.evaluate(timed, change) for change in changes]
        finally:
            ui.kill()
    print(f"  median {statistics.median(times):.2f} s, longest {max(times):.2f} s (limit 0.3)")


def heat(_):
    """The rating's share of a whole command, down to one that only draws a mask."""
    timed = (
        "import atexit, sys, time\n"
        "start, spent = time.perf_counter(), []\n"
        "from layoutgen.cli import main\n"
        "from layoutgen.sizing.solution import Judged, Solution\n"
        "for kind in Solution, Judged:\n"
        "    def heating(*arguments, usual=kind.heating):\n"
        "        spent.append(-time.perf_counter())\n"
        "        found = usual(*arguments)\n"
        "        spent.append(time.perf_counter())\n"
        "        return found\n"
        "    kind.heating = heating\n"
        "atexit.register(lambda: print(sum(spent) / (time.perf_counter() - start)))\n"
        "main()"
    )
    by_rule = "--laminate RO4003C --board-thickness 1.524 --reference inner"
    for line in ("ham-23cm", "wifi-2400", "ism-2450", by_rule):
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, "-c", timed, "build", *line.split(), "--formats=dxf,gds"]
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
        print(f"  {line}: {float(done.stdout.split()[-1]):.3f} of its build (limit 0.1)")


def batch(options):
    few = {"1,000 variants": ours(f"sweep --m1 0.9:1.0998:0.0002 {QUICK}")}
    many = {"10,000 variants": ours(f"sweep --m1 0.9:1.09998:0.00002 {QUICK}")}
    peers = {
        "gdsfactory, 1,000 bare rings": [
            options.gdsfactory,
            PEERS / "gdsfactory_rings.py",
            "1000",
            "out",
        ],
        "gdstk and ezdxf, 1,000 bare rings": [
            sys.executable,
            PEERS / "floor_rings.py",
            "1000",
            "out",
            "r12",
        ],
    }
    thousand, peer, _ = race(few | peers, 7)
    print(f"  {peer / thousand:.1f} times faster (limit 2.5)")
    thousand, more = race(few | many, 1)
    print(f"  10,000 take {more / thousand:.1f} times as long (limit 11)")


def cores(_):
    line = "sweep --m1 0.85:1.15:0.005 --formats dxf,gds --jobs"
    one, two = race({f"61 tuned variants, --jobs {n}": ours(f"{line} {n}") for n in (1, 2)}, 3)
    print(f"  {one / two:.2f} times faster (limit 1.7)")


def correct(options):
    import numpy as np
    from scipy.interpolate import CubicSpline

    data = HERE.parent / "data" / "measured"
    table = np.array((data / "board.s4p").read_text().partition("R 50")[2].split(), float)
    table = table.reshape(-1, 33)
    s = 10 ** (table[:, 1::2] / 20) * np.exp(1j * np.radians(table[:, 2::2]))
    hertz = np.linspace(*table[[0, -1], 0], 20001)
    terms = np.ascontiguousarray(CubicSpline(table[:, 0], s)(hertz)).view(float)

    def command(*files):
        return [*ours("correct --formats dxf,gds"), data / "ring.json", *files]

    with tempfile.TemporaryDirectory() as folder:
        dense, rows = Path(folder, "dense.s4p"), "%.0f" + "\n".join([" %.9e" * 8] * 4)
        np.savetxt(dense, np.c_[hertz, terms], rows, header="Hz S RI R 50")
        commands = {
            "correct, three two-port files": command(*sorted(data.glob("*.s2p"))),
            "correct, an s4p of 201 points": command(data / "board.s4p"),
            "correct, an s4p of 20,001 points": command(dense),
            "gdsfactory, one ring": [options.gdsfactory, PEERS / "gdsfactory_rings.py", "1", "out"],
        }
        pairs, few, many, peer = race(commands, 5)
    print(f"  ratios {pairs / peer:.2f} and {few / peer:.2f} (limit 3)")
    print(f"  20,001 points take {many / few:.2f} times as long as 201")


if __name__ == "__main__":
    every = (
        start,
        solver,
        microstrip,
        tuned,
        band,
        sizes,
        heat,
        air,
        choose,
        release,
        preview,
        batch,
        cores,
        correct,
    )
    benchmarks = {one.__name__: one for one in every}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(benchmarks))
    parser.add_argument(
        "--gdsfactory", default=sys.executable, type=os.path.abspath, help="a Python that has it"
    )
    parser.add_argument("--openems", default="/usr/bin/python3", help="a Python that has it")
    parser.add_argument("--release", type=os.path.abspath, help="the source of an earlier one")
    arguments = parser.parse_args()
    # As pip does on installing; an editable install may not be allowed to keep byte code.
    compileall.compile_dir(Path(layoutgen.__file__).parent, quiet=1)
    for name in arguments.names:
        print(name, flush=True)
        benchmarks[name](arguments)
