"""Print what gmsh finds in a STEP file, as JSON.

It runs in a process of its own, because gmsh and build123d each bring an OpenCASCADE.
"""

import json
import sys

import gmsh


def outlines(volume):
    """Of its top face."""
    faces = [abs(tag) for _, tag in model.getBoundary([volume])]
    top = max(faces, key=lambda tag: model.getBoundingBox(2, tag)[2])
    return [
        [
            model.getValue(0, point, []).round(6).tolist()[:2]
            for point in model.getAdjacencies(*edge)[1]
        ]
        for edge in model.getBoundary([(2, top)], oriented=False)
    ]


def is_closed(volume):
    """Each edge joins two faces, or is the seam of a cylinder."""
    faces = model.getBoundary([volume], oriented=False)
    edges = [tag for _, tag in model.getBoundary(faces, combined=False, oriented=False)]
    return all(edges.count(tag) == 2 for tag in set(edges))


def distance(first, second):
    return model.occ.getDistance(*solids[first], *solids[second])[0]


gmsh.initialize(readConfigFiles=False)
gmsh.option.setNumber("General.Terminal", 0)
model = gmsh.model
volumes = model.occ.importShapes(sys.argv[1])
model.occ.synchronize()
solids = {model.getEntityName(*one).rpartition("/")[2]: one for one in volumes}
pins = [name for name in solids if name.startswith("pin")]
found = {
    "count": len(volumes),
    "volumes": {name: model.occ.getMass(*one) for name, one in solids.items()},
    "bounds": {name: model.getBoundingBox(*one) for name, one in solids.items()},
    "open": [name for name, one in solids.items() if not is_closed(one)],
    "strip": outlines(solids["strip"]),
    "pins": {name: [distance(name, other) for other in ("strip", "box")] for name in pins},
}
# Cut along each other's faces, two solids share a piece only if they overlap.
_, pieces = model.occ.fragment(list(solids.values()), [])
owners = {}
for name, own in zip(solids, pieces, strict=True):
    for piece in own:
        owners.setdefault(piece, []).append(name)
found["overlaps"] = [names for names in owners.values() if names[1:]]
print(json.dumps(found))
