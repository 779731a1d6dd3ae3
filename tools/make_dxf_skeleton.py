"""Write layoutgen/writers/skeleton.dxf: an empty ezdxf drawing with fields for the mask writer."""

import io
import re
from pathlib import Path

import ezdxf

from layoutgen.artwork.mask import LAYERS
from layoutgen.writers.cad import COLOURS

# Numbers that stand nowhere else in the file, and the fields that take their places.
FIELDS = dict(enumerate(["left", "bottom", "right", "top", "x", "y", "height"], 1001))

ezdxf.options.write_fixed_meta_data_for_testing = True
document = ezdxf.new("R2000", units=ezdxf.units.MM)
for layer in LAYERS:
    document.layers.add(layer, color=COLOURS[layer])
space = document.modelspace()
space.reset_extents((1001, 1002, 0), (1003, 1004, 0))
document.set_modelspace_vport(1007, (1005, 1006))
stream = io.StringIO()
document.write(stream)

text = stream.getvalue().replace("%", "%%")
for number, name in FIELDS.items():
    text = text.replace(f"\n{number}.0\n", f"\n%({name}).6f\n")
text = re.sub(r"(\$HANDSEED\n  5\n)\w+", r"\1%(seed)X", text)
text = text.replace("ENTITIES\n", "ENTITIES\n%(entities)s")
assert space.layout_key == "17", "the mask writer names this handle as its entities' owner"
(Path(__file__).parents[1] / "layoutgen/writers/skeleton.dxf").write_text(
    text, "ascii", newline="\n"
)
