"""NAME-box.dxf: the box and its lid, dimensioned, with a table of their holes."""

from collections.abc import Iterable, Sequence
from textwrap import wrap

import shapely
from ezdxf.layouts.layout import Modelspace
from ezdxf.lldxf.const import DXF12

from layoutgen.artwork.artwork import Artwork, Callout
from layoutgen.artwork.box_section import section
from layoutgen.artwork.contour import Contour, rounded
from layoutgen.artwork.enclosure import CUTTER_RADIUS, LID, Enclosure
from layoutgen.artwork.figures import figures
from layoutgen.artwork.pieces import Box, Shape, disc, outlines
from layoutgen.boards.box_assembly import pin_in_words
from layoutgen.writers.drafting import WIDE, add_dimension, add_outlines, add_text, drawing
from layoutgen.writers.job import Job

COLOURS = {"BOX": 7, "RECESS": 4, "CAVITY": 1, "LID": 3, "HOLES": 5, "LID_HOLES": 5, "WALLS": 7}
COLOURS |= {"UNDERSIDE": 9, "SECTION": 30, "MARKS": 3, "DIMENSIONS": 8, "HOLE_TABLE": 140}
_COLUMNS = {"face": 6, "x": 9, "y": 9, "z": 8, "drill": 6, "depth": 6, "thread": 7, "for": 9}


class _View:
    """One view of the drawing, with its own origin at x and y."""

    def __init__(self, space: Modelspace, height: float, x: float, y: float) -> None:
        self._space, self._height, self._x, self._y = space, height, x, y
        self._taken: list[Shape] = []

    def _moved(self, shape: Shape) -> Shape:
        return shapely.transform(shape, lambda points: points + (self._x, self._y))  # noqa: RUF005

    def contour(self, contour: Contour, layer: str) -> None:
        space = self._space
        polyline = space.add_polyline2d if space.dxfversion == DXF12 else space.add_lwpolyline
        points = [(x + self._x, y + self._y, bulge) for x, y, bulge in contour.points]
        polyline(points, format="xyb", close=True, dxfattribs={"layer": layer})
        self._taken.append(self._moved(contour.polygon().boundary))

    def shape(self, shape: Shape, layer: str) -> None:
        add_outlines(self._space, outlines([self._moved(shape)]), layer)
        self._taken.append(self._moved(shape))

    def circles(self, circles: Iterable[tuple[float, float, float]], layer: str) -> None:
        for x, y, size in circles:
            self._space.add_circle(
                (x + self._x, y + self._y), size / 2, dxfattribs={"layer": layer}
            )
            self._taken.append(self._moved(disc(x, y, size)))

    def text(self, text: str, x: float, y: float) -> None:
        self._taken.append(add_text(self._space, text, x + self._x, y + self._y, self._height))

    def finish(self, title: str, callouts: Sequence[Callout]) -> Box:
        """Add the dimensions and the title, and return the room that the view takes."""

        def moved(point: tuple[float, float]) -> tuple[float, float]:
            return point[0] + self._x, point[1] + self._y

        placed = [one._replace(start=moved(one.start), end=moved(one.end)) for one in callouts]
        for figure in figures(placed, shapely.union_all(self._taken), self._height, WIDE):
            add_dimension(self._space, figure)
            self._taken.append(figure.box)
        room = Box(*shapely.total_bounds(self._taken).tolist())
        title_box = add_text(
            self._space, title, room.left, room.top + 2 * self._height, self._height
        )
        return room.joined(Box(*title_box.bounds))


def _sizes(name: str, box: Box, around: Box, offset: float) -> list[Callout]:
    """Below and to the right of `around`."""
    return [
        Callout(
            name,
            (box.left, box.bottom),
            (box.right, box.bottom),
            around.bottom - box.bottom - offset,
        ),
        Callout(
            name, (box.right, box.bottom), (box.right, box.top), box.right - around.right - offset
        ),
    ]


def _bay(box: Enclosure, height: float) -> list[Callout]:
    """The step in the left wall, if a load has a bay. It is the same outside and inside."""
    outside, wall = box.outside.bounds, box.ports[0].x
    if wall - outside.left < 1e-3:
        return []
    top = max(y for x, y, _ in box.outside.points if x < outside.left + 1e-3)
    return [
        Callout("bay", (outside.left, outside.bottom), (outside.left, top), 3 * height),
        Callout("bay", (outside.left, top), (wall, top), 3 * height),
    ]


def _from_above(view: _View, box: Enclosure, height: float) -> Box:
    for contour, layer in ((box.outside, "BOX"), (box.recess, "RECESS"), (box.cavity, "CAVITY")):
        view.contour(contour, layer)
    for faces, layer in ((("ledge", "floor"), "HOLES"), (("base",), "UNDERSIDE")):
        view.circles(((h.x, h.y, h.diameter) for h in box.holes if h.face in faces), layer)
    for port in box.ports:
        view.text(str(port.number), port.at(20 + 1.5 * height) - height / 2, port.y - height / 2)
    outside, recess = box.outside.bounds, box.recess.bounds
    cavity = recess.grown((box.inner[0] - recess.width) / 2)
    sizes = {"cavity": cavity, "recess": recess, "box": outside}
    callouts = [
        callout
        for n, (name, one) in enumerate(sizes.items(), 1)
        for callout in _sizes(name, one, outside, 3 * n * height)
    ]
    callouts += _bay(box, height)
    return view.finish("the box from above: outside, recess and cavity", callouts)


def _lid(view: _View, box: Enclosure, height: float) -> Box:
    view.contour(box.lid, "LID")
    view.circles(((h.x, h.y, h.diameter) for h in box.holes if h.face == "lid"), "LID_HOLES")
    title = f"the lid from above, {LID:g} thick" + "; its seats are underneath" * bool(box.spacers)
    return view.finish(title, _sizes("lid", box.lid.bounds, box.lid.bounds, 3 * height))


def _wall(view: _View, box: Enclosure, face: str, height: float) -> Box:
    way, outside = 1 if face == "right" else -1, box.outside.bounds
    left, right = sorted((way * outside.bottom, way * outside.top))
    wall = Box(left, box.bottom, right, box.top)
    view.contour(rounded(wall.corners(), 0.0), "WALLS")
    view.circles(((way * h.y, h.z, h.diameter) for h in box.holes if h.face == face), "WALLS")
    ports = sorted((one for one in box.ports if one.x * way > 0), key=lambda one: way * one.y)
    x, z, half = way * ports[0].y, ports[0].z, ports[0].through.flange.hole_pitch / 2
    callouts = [
        Callout("port", (left, box.bottom), (x, box.bottom), -3 * height),
        Callout("axis", (left, box.bottom), (left, z), 3 * height),
        Callout("holes", (x - half, z + half), (x + half, z + half), box.top - z - half + height),
        *(
            Callout("ports", (x, box.bottom), (way * one.y, box.bottom), -3 * height)
            for one in ports[1:]
        ),
    ]
    numbers = " and ".join(str(one.number) for one in ports)
    return view.finish(
        f"the {face} wall from outside: port{'s' * len(ports[1:])} {numbers}", callouts
    )


def _section(view: _View, artwork: Artwork, box: Enclosure) -> Box:
    parts, callouts = section(artwork, box)
    for shape in parts.values():
        view.shape(shape, "SECTION")
    return view.finish("a section through port 2, assembled", callouts)


def _notes(artwork: Artwork, box: Enclosure) -> list[str]:
    radius = CUTTER_RADIUS if artwork.stack.kind.printed else min(CUTTER_RADIUS, box.height / 2)
    pins = {port.connector: port.through for port in box.ports}
    notes = [
        "Aluminium, bare: no anodising or paint. All sizes are in mm, and within 0.1.",
        f"The cavity is {box.height:g} deep below the ledge, which is {box.top - box.height:.4g} "
        f"below the rim. Every corner takes a cutter of {2 * radius:g}.",
        "The ledge, the lid and the connectors' seats must be flat. Bores end square.",
        *(f"The pin of the {name} is {pin_in_words(one)}." for name, one in pins.items()),
        "x and y count from the ring's middle, and z from the cavity's floor.",
        "The four holes on the layer UNDERSIDE are drilled from below.",
        "A depth is that of the drill. Threads are 1 shorter.",
    ]
    return [artwork.name, *(line for note in notes for line in wrap(note, 62))]


def _table(space: Modelspace, artwork: Artwork, box: Enclosure, at: Box, height: float) -> Box:
    """To the right of `at`."""
    rows = [[line] for line in (*_notes(artwork, box), "")] + [list(_COLUMNS)]
    for face, x, y, z, drill, depth, thread, use in box.holes:
        rows.append(
            [
                face,
                *(f"{n:z.3f}" for n in (x, y, z)),
                f"{drill:g}",
                f"{depth:g}",
                thread or "-",
                use,
            ]
        )
    starts = [at.right + height * (6 + sum([*_COLUMNS.values()][:n])) for n in range(len(_COLUMNS))]
    texts = [
        add_text(
            space, cell, x, at.top - 1.8 * height * n, height, "HOLE_TABLE" if row[1:] else "MARKS"
        )
        for n, row in enumerate(rows, 1)
        for cell, x in zip(row, starts, strict=False)
        if cell
    ]
    return Box(*shapely.total_bounds(texts).tolist())


def write(job: Job) -> bytes:
    artwork, box = job.artwork, job.artwork.enclosure
    assert box, "the table of formats keeps this writer to boxes"
    outside = box.outside.bounds
    height = round(min(max(outside.width, outside.height) / 80, 3.0), 1)

    def draw(space: Modelspace) -> Box:
        def view(x: float, y: float) -> _View:
            return _View(space, height, round(x), round(y))

        top = _from_above(view(0, 0), box, height)
        lid = _lid(view(0, top.bottom - 6 * height - outside.top), box, height)
        left, y, views = top.right + 12 * height, outside.top, []
        for face in ("left", "right"):
            middle = left + max(outside.top, -outside.bottom)
            views.append(_wall(view(middle, y - box.top), box, face, height))
            y = views[-1].bottom - 10 * height
        start = section(artwork, box).parts["box"].bounds[0]
        views.append(_section(view(left + 5 * height - start, y - box.top - 12), artwork, box))
        shown = top.joined(lid, *views)
        return shown.joined(_table(space, artwork, box, shown, height))

    return drawing(job.options.dxf_version, height, COLOURS, draw)
