"""The files of one design. What several checks need is read only once."""

import inspect
import json
from functools import cached_property

import readers
import shapely
from orders import Zip
from pairs.designs import NAME, settings
from writers.test_boards import nets

import layoutgen
from layoutgen.loads import CHIPS, IN_PARALLEL


def build(design, folder):
    for path in layoutgen.design(layoutgen.Spec(**settings(design))).write(folder):
        path.rename(folder / path.name.replace(NAME, "ring"))  # The shared readers expect this.
    return Built(design, folder)


def checks_in(module):
    """Every public function of a module is a check."""
    return [
        check
        for name, check in vars(module).items()
        if inspect.isfunction(check) and check.__module__ == module.__name__ and name[0] != "_"
    ]


class Files:
    def __init__(self, folder):
        self.folder, self.record = folder, json.loads((folder / "ring.json").read_bytes())

    @cached_property
    def solids(self):
        return readers.gmsh(self.folder / "ring.step")

    @cached_property
    def box_drawing(self):
        return readers.audited(self.folder / "ring-box.dxf").modelspace()


class Built(Files):
    def __init__(self, design, folder):
        super().__init__(folder)
        self.design = design
        self.buried = design["construction"] == "multilayer"
        self.ring_layer = "-In1_Cu.g1" if self.buried else ".gtl"
        self.chips = IN_PARALLEL if design["load"] in CHIPS else 0
        outputs = design["connector"]
        last = outputs if design["load"] == "connector" else design["load"]
        self.ends = {1: design["port1_connector"] or outputs, 2: outputs, 3: outputs, 4: last}
        self.receptacles = list(self.ends.values()).count("ufl")
        self.pasted_pads = 2 * self.chips + 3 * self.receptacles

    @cached_property
    def copper(self):
        """The GDSII mask's, with which the other formats are compared."""
        return readers.klayout(self.folder / "ring.gds")

    @cached_property
    def lines(self):
        """The piece of that copper which goes around the ring's windows."""
        found = self.copper.with_holes(0, True)
        assert found.count() == 1, "the mask has no single ring"
        return found

    @cached_property
    def gerber(self):
        return readers.unzipped(self.folder / "ring-gerber.zip")

    @cached_property
    def zips(self):
        """A sandwich has two."""
        return [Zip.read(path) for path in sorted(self.folder.glob("*-gerber.zip"), reverse=True)]

    def layer(self, ending):
        """A layer of the ring's board, which is empty if the zip has no such file."""
        if ending not in self.gerber:
            return shapely.MultiPolygon()
        return readers.as_shapely(readers.gerbonara_copper(self.gerber[ending]))

    @cached_property
    def ring_net(self):
        """For each Gerber layer, the copper that is joined to the ring."""
        point = readers.as_shapely(self.lines).representative_point()
        (net,) = (
            net
            for net in nets(self.gerber)
            if any(layer == self.ring_layer and shape.intersects(point) for layer, shape in net)
        )
        return {
            ending: shapely.union_all([shape for layer, shape in net if layer == ending])
            for ending in self.gerber
        }

    @cached_property
    def kicad_board(self):
        return readers.kicad("board", self.folder / "ring.kicad_pcb")

    @cached_property
    def footprint(self):
        return readers.kicad("footprint", self.folder, "ring")
