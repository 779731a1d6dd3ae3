"""Make the pictures in docs/pictures from layoutgen's own files.

Needs the test extras, and the programs chromium, gerbv, kicad and pdftoppm.
"""

import sys
import tempfile
from pathlib import Path

import ezdxf
import matplotlib.pyplot as plt
from ezdxf.addons.drawing import Frontend, RenderContext, config
from ezdxf.addons.drawing.matplotlib import MatplotlibBackend
from PIL import Image, ImageChops, ImageOps

import layoutgen

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "tests"))
from readers import unzipped  # noqa: E402
from support import chromium, program, run  # noqa: E402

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


def section(report, heading):
    """One section of a report, by hiding the rest."""
    alone = report.with_name("section.html")
    script = f"""<script>document.body.replaceChildren([...document.querySelectorAll("section")]
        .find(one => one.textContent.includes("{heading}")));
        document.querySelectorAll("h2, .note, table").forEach(one => one.remove())</script>"""
    alone.write_text(report.read_text() + script)
    page(alone, 760, 900)
    return trimmed(alone.with_suffix(".png"))


def film(path, dpi):
    run("pdftoppm", "-r", dpi, "-png", "-singlefile", path, path.with_suffix(""))
    return trimmed(path.with_suffix(".png"))


def main(work):
    spec = layoutgen.read_spec(ROOT / "templates" / "ism-5800.toml")
    layoutgen.design(spec).write(work)
    layoutgen.design(spec.replace(name="negative", polarity="negative", mirror=True)).write(work)
    report = work / "ism-5800.html"
    save("ring.png", section(report, "The board"), section(report, "Response"))
    save("current.png", section(report, "Current at"))
    save("film.png", film(work / "ism-5800.pdf", 170), film(work / "negative.pdf", 170))

    figure, axes = plt.subplots(figsize=(7, 7))
    document = ezdxf.readfile(work / "ism-5800-cad.dxf")
    paper = config.Configuration(background_policy=config.BackgroundPolicy.WHITE)
    Frontend(RenderContext(document), MatplotlibBackend(axes), paper).draw_layout(
        document.modelspace()
    )
    figure.savefig(work / "cad.png", dpi=170)
    save("cad.png", trimmed(work / "cad.png"))

    boards = []
    for ending, layer in (("-gerber.zip", ".gtl"), ("-cover-gerber.zip", ".gto")):
        files = unzipped(work / f"ism-5800{ending}")
        colours = ["--foreground=#000000ff", "--foreground=#000000ff", "--foreground=#c9793aff"]
        layers = files["-NPTH.drl"], files[".gko"], files[layer]
        run(
            "gerbv",
            "-x",
            "png",
            "-D",
            220,
            "-a",
            "-b",
            "#ffffff",
            *colours,
            "-o",
            work / "g.png",
            *layers,
        )
        boards.append(trimmed(work / "g.png"))
    save("gerber.png", *boards)

    run(Path(program("pcbnew")).with_name("python3"), "-c", PLOT, work, "ism-5800")
    save("kicad.png", film(next(work.glob("*-plot.pdf")), 200))

    layoutgen.sweep(output=work / "three", m1=[0.9, 1.0, 1.15], panel=True)
    save("index.png", page(work / "three" / "index.html", 1100, 960))
    layoutgen.sweep(spec, work / "many", m1="0.93:1.07:0.01", formats="pdf", panel=True)
    save("panel.png", film(work / "many" / "panel-1.pdf", 70))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
