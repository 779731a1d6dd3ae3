"""Build some boards and verify them in openEMS. The tests compare with the stored results.

Usage: python tests/fullwave/boards.py [NAME ...]
"""

import shutil
import sys
import tempfile
import time
from pathlib import Path

from layoutgen import Spec, design, read_spec
from layoutgen.batch.pool import cores
from layoutgen.progress import quiet
from layoutgen.verification import verify

TEMPLATES = ("gnss", "ham-23cm", "wifi-2400", "ism-5800", "ham-3cm", "gnss-feed")
TEMPLATES += ("kilowatt-23cm", "kilowatt-70cm")
FOLDED = {"band": "902-928MHz", "sections": 1, "max_size": "56x50mm", "copper": "1oz"}
FOLDED |= {"construction": "microstrip", "laminate": "FR-4", "board_thickness": "1.55mm"}
# Without connectors, the margin is the least that any board gets.
OTHERS = {"folded": FOLDED, "folded-bare": FOLDED | {"connector": "none"}}
_ON_TOP = {"sections": 1, "construction": "microstrip", "copper": "1oz", "band": "2.4-2.5GHz"}
OTHERS |= {
    "cabled": _ON_TOP | {"laminate": "RO4350B", "board_thickness": 1.524, "connector": "coax-141"},
    "ufl": _ON_TOP | {"laminate": "FR-4", "board_thickness": 1.55, "connector": "ufl"},
}
OTHERS["boxed"] = _ON_TOP | {"laminate": "RO4350B", "board_thickness": 1.524, "enclosure": True}
OTHERS["boxed"] |= {"band": "1240-1300MHz", "connector": "n-flange"}
BOARDS = (*TEMPLATES, *OTHERS)
RESULTS = Path(__file__).parents[1] / "data" / "fullwave"

if __name__ == "__main__":
    for name in sys.argv[1:] or BOARDS:
        wanted = Spec(**OTHERS[name], name=name) if name in OTHERS else read_spec(name)
        with tempfile.TemporaryDirectory() as folder:
            record, spec, *_ = design(wanted.replace(formats="s4p", points=21)).write(folder)
            start = time.monotonic()
            found = verify(record, None, 1.0, cores(), quiet)
            print(
                name, found.comparison.differences().round(3), f"{time.monotonic() - start:.0f} s"
            )
            print(*found.comparison.worst(), *found.warnings, sep="\n", flush=True)
            shutil.copy(spec, RESULTS)
            shutil.copy(found.paths[0], RESULTS)
