"""All that one run of openEMS needs, and the XML file that gives it to the program."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np

from layoutgen.artwork.pieces import Points
from layoutgen.boards.connectors.body import Point, Solid
from layoutgen.fullwave.port import Mesh, Port
from layoutgen.media.stack import C0

_SHEETS, _RESISTOR, _SOURCE = 7, 4, 9  # priorities, beside those of the solids
_SIDES = ("xmin", "xmax", "ymin", "ymax", "zmin", "zmax")


class Resistor(NamedTuple):
    """A film between two corners."""

    start: Point
    stop: Point
    axis: int  # of its current
    ohm: float


@dataclass(frozen=True, eq=False)
class Scene:
    mesh: Mesh
    solids: Sequence[Solid]
    sheets: Sequence[tuple[float, Points]]  # the z and the corners of each polygon of copper
    port: Port
    walls: Sequence[str]  # "PEC", "PMC", "MUR" or "PML_8", in the order of _SIDES
    highest_ghz: float  # of the pulse, which reaches down to 0
    usual_ns: float  # about how long it takes to settle
    resistors: Sequence[Resistor] = ()
    sheet_thickness: float = 0.0  # upwards from their z

    @property
    def cells(self) -> int:
        return int(np.prod([len(lines) for lines in self.mesh]))

    @property
    def step_ns(self) -> float:
        return float(sum(np.diff(lines).min() ** -2 for lines in self.mesh) ** -0.5 / C0)

    @property
    def pulse_ns(self) -> float:
        return 18 / np.pi / self.highest_ghz


def as_xml(scene: Scene, longest_ns: float) -> bytes:
    root = Element("openEMS")
    steps, half = int(longest_ns / scene.step_ns), 1e9 * scene.highest_ghz / 2
    fdtd = _add(root, "FDTD", NumberOfTimesteps=steps, TimeStep=scene.step_ns * 1e-9)
    fdtd.attrib |= {"endCriteria": "1e-12", "f_max": f"{2 * half}"}
    _add(fdtd, "Excitation", Type=0, f0=half, fc=half)
    _add(fdtd, "BoundaryCond", **dict(zip(_SIDES, scene.walls, strict=True)))
    structure = _add(root, "ContinuousStructure", CoordSystem=0)
    grid = _add(structure, "RectilinearGrid", DeltaUnit=1e-3, CoordSystem=0)
    for axis, lines in zip("XYZ", scene.mesh, strict=True):
        _add(grid, f"{axis}Lines").text = _listed(lines)
    properties = _add(structure, "Properties")
    _add_board(properties, scene)
    _add_port(properties, scene.port)
    return bytes(tostring(root))


def _add_board(properties: Element, scene: Scene) -> None:
    metal = _add(_add(properties, "Metal", Name="metal"), "Primitives")
    materials: dict[tuple[float, ...], Element] = {}
    for solid in scene.solids:
        kind = solid.er, solid.conductivity, solid.mu
        if solid.er and kind not in materials:
            material = _add(properties, "Material", Name=f"dielectric{len(materials)}")
            _add(material, "Property", Epsilon=solid.er, Kappa=solid.conductivity, Mue=solid.mu)
            materials[kind] = _add(material, "Primitives")
        shapes = materials[kind] if solid.er else metal
        _add_shape(shapes, solid.start, solid.stop, solid.priority, solid.radius)
    for number, (start, stop, axis, ohm) in enumerate(scene.resistors):
        film = _add(
            properties, "LumpedElement", Name=f"chip{number}", Direction=axis, Caps=0, R=ohm
        )
        _add_shape(_add(film, "Primitives"), start, stop, _RESISTOR)
    for z, corners in scene.sheets:
        polygon = _add(metal, "Polygon", Priority=_SHEETS, Elevation=z, NormDir=2)
        if scene.sheet_thickness:
            polygon.tag, polygon.attrib["Length"] = "LinPoly", str(scene.sheet_thickness)
        for x, y in corners.tolist():
            _add(polygon, "Vertex", X1=x, X2=y)


def _add_port(properties: Element, port: Port) -> None:
    def add(kind: str, path: Sequence[Point], priority: int, **values: object) -> None:
        shapes = _add(_add(properties, kind, **values), "Primitives")
        _add_shape(shapes, min(path), max(path), priority)

    for number, (path, field, ohm) in enumerate(port.sources):
        add("Excitation", path, _SOURCE, Name=f"source{number}", Type=0, Excite=_listed(field))
        if ohm:
            direction = int(np.argmax(np.abs(field)))
            add(
                "LumpedElement",
                path,
                _RESISTOR,
                Name=f"load{number}",
                Direction=direction,
                Caps=0,
                R=ohm,
            )
    for name, path in port.probes.items():
        kind = {"Type": 0} if name.startswith("v") else {"Type": 1, "NormDir": port.axis}
        add("ProbeBox", path, 0, Name=name, Weight=1, **kind)


def _add_shape(
    shapes: Element, start: Point, stop: Point, priority: int, radius: float = 0
) -> None:
    if radius:
        shape = _add(shapes, "Cylinder", Priority=priority, Radius=radius)
    else:
        shape = _add(shapes, "Box", Priority=priority)
    for tag, point in (("P1", start), ("P2", stop)):
        _add(shape, tag, **dict(zip("XYZ", point, strict=True)))


def _add(parent: Element, tag: str, **values: object) -> Element:
    return SubElement(parent, tag, {name: str(value) for name, value in values.items()})


def _listed(values: Iterable[float]) -> str:
    return ",".join(map(str, values))
