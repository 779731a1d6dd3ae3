"""The nominal board as a dimensioned DXF for CAD and CAM: true outlines, without seams."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from threading import Lock

from ezdxf import units
from ezdxf._options import options
from ezdxf.document import Drawing
from ezdxf.filemanagement import new
from ezdxf.math import Vec2

from layoutgen.artwork.artwork import Artwork, Callout
from layoutgen.artwork.pieces import outlines
from layoutgen.writers.job import Job
from layoutgen.writers.notes import stack_up

COLOURS = {"COPPER": 1, "OUTLINE": 7, "DRILL": 5, "MARKS": 3, "DIMENSIONS": 8}
_OPTIONS = Lock()


@contextmanager
def _no_clock() -> Iterator[None]:
    with _OPTIONS:
        before = options.write_fixed_meta_data_for_testing
        options.write_fixed_meta_data_for_testing = True
        try:
            yield
        finally:
            options.write_fixed_meta_data_for_testing = before


def write(job: Job) -> bytes:
    return cad_dxf(job.artwork, job.ring.callouts(), job.options.dxf_version)


def cad_dxf(artwork: Artwork, callouts: Sequence[Callout], version: str) -> bytes:
    box, height = artwork.outline, artwork.outline.width / 70
    with _no_clock():
        # R12 has no unit header, and ezdxf complains if it is given one.
        document = Drawing.new(version) if version == "R12" else new(version, units=units.MM)
        for layer, colour in COLOURS.items():
            document.layers.add(layer, color=colour)
        space = document.modelspace()
        polyline = space.add_polyline2d if version == "R12" else space.add_lwpolyline
        for outline in outlines(one.signal for one in artwork.patterns):
            polyline(outline.tolist(), close=True, dxfattribs={"layer": "COPPER"})
        polyline(box.corners(), close=True, dxfattribs={"layer": "OUTLINE"})
        for x, y, diameter, *_ in artwork.holes:
            space.add_circle((x, y), diameter / 2, dxfattribs={"layer": "DRILL"})

        # Ticks, not arrows: those are SOLIDs, which change how some readers take polylines.
        style = {
            "dimtxt": height,
            "dimtsz": height / 3,
            "dimexe": height / 2,
            "dimexo": 0,
            "dimgap": height / 3,
        }
        style |= {"dimtad": 1, "dimlfac": 1, "dimrnd": 0.001, "dimtih": 0, "dimtoh": 0}
        if version != "R12":
            style |= {"dimdec": 3, "dimdsep": ord("."), "dimzin": 0}
        document.dimstyles.new("MM", dxfattribs=style)
        for callout in callouts:
            dimension = space.add_aligned_dim(
                callout.start,
                callout.end,
                callout.offset,
                text="<>" if version != "R12" else f"{callout.length:.3f}",
                dimstyle="MM",
                dxfattribs={"layer": "DIMENSIONS"},
            )
            if not callout.offset:  # a line's width: the figure stands beside the line
                start, end = Vec2(callout.start), Vec2(callout.end)
                along = (end - start).normalize(height)
                # A little off the line: ezdxf fails on a text box whose edge lies on it.
                dimension.set_location(end + along * 3.2 + along.orthogonal() * 0.137, leader=False)
            dimension.render()

        notes = [
            artwork.name,
            stack_up(artwork),
            f"nominal size, in mm: {box.width:.3f} x {box.height:.3f}",
        ]
        for line, note in enumerate(notes):
            text = space.add_text(_literal(note), height=height, dxfattribs={"layer": "MARKS"})
            text.set_placement((box.left, box.top + height * 1.8 * (len(notes) - line)))
        for pad in artwork.pads:
            number = space.add_text(str(pad.number), height=height, dxfattribs={"layer": "MARKS"})
            number.set_placement(
                ((pad.box.left + pad.box.right - height) / 2, pad.box.top + height / 2)
            )
        document.set_modelspace_vport(1.4 * max(box.width, box.height))
        stream = io.StringIO()
        document.write(stream)
    return document.encode(stream.getvalue())


def _literal(text: str) -> str:
    """In DXF text, %% and ^ begin codes, and \\U+ takes only four digits."""
    text = text.replace("%", "%%%") if "%%" in text else text
    return "".join(c if ord(c) <= 0xFFFF else f"[U+{ord(c):X}]" for c in text.replace("^", "^ "))
