"""From a circuit to shapes: dimensions, copper, board, marks, mask and panel. Units: mm."""
