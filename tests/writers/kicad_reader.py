"""Run by the Python that has KiCad's pcbnew: put a footprint on a board with four nets.

Usage: kicad_reader.py FOLDER NAME. Prints the copper, the pads and the design-rule report as JSON.
"""

import json
import sys
from pathlib import Path

import pcbnew

folder, name = sys.argv[1:]
board = pcbnew.NewBoard(f"{folder}/board.kicad_pcb")
part = pcbnew.FootprintLoad(folder, name)
board.Add(part)
pads = {}
for pad in part.Pads():
    net = pcbnew.NETINFO_ITEM(board, f"port{pad.GetNumber()}")
    board.Add(net)
    pad.SetNet(net)
    (x, y), (w, h) = pad.GetPosition(), pad.GetSize()
    corners = ((-1, -1), (1, -1), (1, 1), (-1, 1))
    pads[pad.GetNumber()] = [((x + a * w / 2) / 1e6, -(y + b * h / 2) / 1e6) for a, b in corners]
copper = []
for item in part.GraphicalItems():
    if item.GetLayer() == pcbnew.F_Cu:
        line = item.GetPolyShape().Outline(0)
        copper.append(
            [(line.CPoint(n).x / 1e6, -line.CPoint(n).y / 1e6) for n in range(line.PointCount())]
        )

edge, box = pcbnew.PCB_SHAPE(board), part.GetBoundingBox()
edge.SetShape(pcbnew.SHAPE_T_RECT)
edge.SetStart(pcbnew.wxPoint(box.GetLeft() - 2_000_000, box.GetTop() - 2_000_000))
edge.SetEnd(pcbnew.wxPoint(box.GetRight() + 2_000_000, box.GetBottom() + 2_000_000))
edge.SetLayer(pcbnew.Edge_Cuts)
board.Add(edge)
board.BuildConnectivity()
pcbnew.WriteDRCReport(board, f"{folder}/drc.txt", pcbnew.EDA_UNITS_MILLIMETRES, True)
report = Path(folder, "drc.txt").read_text()
print(json.dumps({"copper": copper, "pads": pads, "drc": report, "value": part.GetValue()}))
