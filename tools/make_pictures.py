"""Make the pictures in docs/pictures from layoutgen's own files.

Usage: make_pictures.py [uses] [tutorial] [folded] [combiner] [box] [ui] [others]

Needs the test extras, and the programs chromium, gerbv, kicad and pdftoppm.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

import ezdxf
import matplotlib.pyplot as plt
from ezdxf.addons.drawing import Frontend, RenderContext, config
from ezdxf.addons.drawing.matplotlib import MatplotlibBackend
from PIL import Image, ImageChops, ImageOps
from playwright.sync_api import sync_playwright

import layoutgen
from layoutgen.chain import laid_out
from layoutgen.sizing.solve import solve

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "tests"))
from readers import unzipped  # noqa: E402
from support import chromium, program, run  # noqa: E402

PLOTS_WIDTH = 1000  # of the window, so that the six plots stand in more than one column
PLOT = """
import sys, pcbnew
board = pcbnew.NewBoard(sys.argv[1] + "/board.kicad_pcb")
part = pcbnew.FootprintLoad(*sys.argv[1:])
part.SetPosition(pcbnew.wxPointMM(100, 100))
board.Add(part)
plot = pcbnew.PLOT_CONTROLLER(board)
plot.GetPlotOptions().SetOutputDirectory(sys.argv[1])
plot.OpenPlotfile("plot", pcbnew.PLOT_FORMAT_PDF, "")
for layer in (pcbnew.F_Cu, pcbnew.F_Fab):
    plot.SetLayer(layer)
    plot.PlotLayer()
plot.ClosePlot()
"""


def trimmed(path):
    picture = Image.open(path).convert("RGB")
    return picture.crop(ImageChops.invert(picture).getbbox())


def save(name, *pictures):
    """Side by side, with few colours to keep the repository small."""
    framed = [ImageOps.expand(picture, 12, "white") for picture in pictures]
    size = sum(one.width for one in framed), max(one.height for one in framed)
    sheet, x = Image.new("RGB", size, "white"), 0
    for one in framed:
        sheet.paste(one, (x, (size[1] - one.height) // 2))
        x += one.width
    sheet.quantize(128, Image.Quantize.FASTOCTREE).save(
        ROOT / "docs" / "pictures" / name, optimize=True
    )


def page(path, width, height):
    shot = path.with_suffix(".png")
    chromium(path, "--hide-scrollbars", f"--window-size={width},{height}", f"--screenshot={shot}")
    return Image.open(shot).convert("RGB")


def section(report, name, hidden="h2, .note, table", width=760):
    """One section of a report, by hiding the rest."""
    alone = report.with_name("section.html")
    script = f"""<script>document.body.replaceChildren(document.getElementById("{name}"));
        document.querySelectorAll("{hidden}").forEach(one => one.remove())</script>"""
    alone.write_text(report.read_text() + script)
    page(alone, width, 1400)
    return trimmed(alone.with_suffix(".png"))


def board_and_response(report):
    return section(report, "board"), section(report, "response", width=PLOTS_WIDTH)


def film(path, dpi):
    run("pdftoppm", "-r", dpi, "-png", "-singlefile", path, path.with_suffix(""))
    return trimmed(path.with_suffix(".png"))


def gerbv(path, dpi, *endings):
    """The holes and the outline, over these layers of a zip."""
    files, out = unzipped(path), path.with_suffix(".png")
    dark = [file for name, file in files.items() if name.endswith((".drl", ".gko", ".gm1"))]
    inks = ["#000000ff"] * len(dark) + ["#004a77ff", "#c9793aff"][-len(endings) :]
    options = ["-x", "png", "-D", dpi, "-a", "-b", "#ffffff", "-o", out]
    layers = *dark, *(files[ending] for ending in endings)
    run("gerbv", *options, *(f"--foreground={ink}" for ink in inks), *layers)
    return trimmed(out)


def cad(path):
    figure, axes = plt.subplots(figsize=(7, 7))
    document = ezdxf.readfile(path)
    paper = config.Configuration(background_policy=config.BackgroundPolicy.WHITE)
    Frontend(RenderContext(document), MatplotlibBackend(axes), paper).draw_layout(
        document.modelspace()
    )
    figure.savefig(path.with_suffix(".png"), dpi=200)
    return trimmed(path.with_suffix(".png"))


def tutorial(work):
    """The pictures of the tutorial, from the command that it gives."""
    text = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
    options = re.search(r"^layoutgen (build .*)", text, re.MULTILINE)[1].split()
    run(sys.executable, "-m", "layoutgen", *options, "--output", work)
    report, gerber = work / "wifi.html", work / "wifi-gerber.zip"
    save("tutorial-verdict.png", section(report, "verdict", hidden=".note", width=900))
    save("tutorial-report.png", *board_and_response(report))
    save("tutorial-gerber.png", gerbv(gerber, 190, ".gto", ".gtl"), gerbv(gerber, 190, ".gbl"))


def uses(work):
    """The README's three uses: one mask, a batch on one sheet, and a board to order."""
    layoutgen.design(layoutgen.read_spec("paper-m090")).write(work)
    references = ["inner", "centre", "outer"]
    sheet = {"panel": True, "panel_size": "A2", "formats": "pdf"}
    layoutgen.sweep(None, work / "nine", m1=[0.9, 1, 1.15], reference=references, **sheet)
    offer = layoutgen.choose(band="2.4-2.5GHz")[0]
    layoutgen.design(layoutgen.Spec(**offer["settings"], name="offer")).write(work)
    pictures = (
        film(work / "paper-m090.pdf", 200),
        film(work / "nine" / "panel-1.pdf", 100),
        gerbv(work / "offer-gerber.zip", 400, ".gto", ".gtl"),
    )
    save("uses.png", *(ImageOps.contain(one, (2000, 380), Image.LANCZOS) for one in pictures))


def folded(work):
    names = "combiner-70cm", "gnss-feed"
    layoutgen.design(layoutgen.read_spec("combiner-70cm")).write(work)
    verified = layoutgen.read_spec(ROOT / "tests" / "data" / "fullwave" / "gnss-feed.toml")
    verified = verified.replace(formats="gerber")
    laid_out(verified, solve(verified, checked=False)).write(work)
    save("folded.png", *(gerbv(work / f"{name}-gerber.zip", 110, ".gto", ".gtl") for name in names))
    save("temperature.png", section(work / "combiner-70cm.html", "power", hidden="h2", width=900))


def combiner(work):
    """The kilowatt combiner of the manual, from the command that it gives."""
    text = (ROOT / "docs" / "how-to" / "ports.md").read_text("utf-8")
    options = re.search(r"^layoutgen (build .*)", text, re.MULTILINE)[1].split()
    run(sys.executable, "-m", "layoutgen", *options, "--name", "kilowatt", "--output", work)
    top = gerbv(work / "kilowatt-gerber.zip", 400, ".gto", ".gtl")
    save("combiner.png", ImageOps.contain(top, (1100, 1100), Image.LANCZOS))


def box(work):
    layoutgen.design(layoutgen.read_spec("kilowatt-23cm").replace(formats="report")).write(work)
    save("box.png", section(work / "kilowatt-23cm.html", "box", "h2, p, .note, table", 1000))


def ui(work):
    """The page, when it has found its boards and one is picked."""
    command = [sys.executable, "-m", "layoutgen", "ui", "--no-browser"]
    server = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
    with server, sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(executable_path=program("chromium"))
            tab = browser.new_page(viewport={"width": 1200, "height": 800})
            tab.set_default_timeout(300_000)
            tab.goto(server.stdout.readline().split()[-1])
            tab.fill("[name=band]", "2.4-2.5GHz")
            tab.click("#find")
            tab.wait_for_selector("#offers h3:has-text('Pick a board')")
            tab.click(".card")
            tab.wait_for_selector("#download")
            tab.screenshot(path=work / "ui.png")
        finally:
            server.kill()
    save("ui.png", trimmed(work / "ui.png"))


def others(work):
    for name in ("gnss", "ham-23cm", "wifi-2400", "ism-2450", "ism-915"):
        layoutgen.design(layoutgen.read_spec(name)).write(work)
    home = layoutgen.read_spec(work / "ham-23cm.toml").replace(formats="pdf")
    layoutgen.design(home.replace(name="positive", mirror=False)).write(work)
    layoutgen.design(home.replace(name="negative", polarity="negative")).write(work)
    measured = ROOT / "tests" / "data" / "measured"
    layoutgen.correct(measured / "ring.json", sorted(measured.glob("*.s2p"))).write(work)

    save("current.png", section(work / "ism-2450.html", "current"))
    save("correction.png", section(work / "ring-corrected.html", "overlay", width=PLOTS_WIDTH))
    save("film.png", film(work / "positive.pdf", 110), film(work / "negative.pdf", 110))
    save("cad.png", cad(work / "gnss-cad.dxf"))
    save(
        "gerber.png",
        gerbv(work / "ism-915-gerber.zip", 100, ".gtl"),
        gerbv(work / "ism-915-cover-gerber.zip", 100, ".gto", ".gtl"),
    )
    save(
        "boards.png",
        gerbv(work / "ham-23cm-gerber.zip", 130, ".gto", ".gtl"),
        gerbv(work / "wifi-2400-gerber.zip", 200, ".gto", "-In1_Cu.g1"),
        gerbv(work / "ism-2450-gerber.zip", 170, ".gtl"),
    )
    run(Path(program("pcbnew")).with_name("python3"), "-c", PLOT, work, "ham-23cm")
    save("kicad.png", film(next(work.glob("*-plot.pdf")), 130))

    layoutgen.sweep(output=work / "three", m1=[0.9, 1.0, 1.15])
    save("index.png", page(work / "three" / "index.html", 1300, 800))
    small = {"f0": "5.8GHz", "laminate": "RO4003C", "board_thickness": 1.524, "name": "5800"}
    layoutgen.sweep(None, work / "many", m1="0.93:1.07:0.01", formats="pdf", panel=True, **small)
    save("panel.png", film(work / "many" / "panel-1.pdf", 70))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        every = uses, tutorial, folded, combiner, box, ui, others
        groups = {group.__name__: group for group in every}
        for name in sys.argv[1:] or groups:
            groups[name](Path(folder))
