"""Shapes on layers, with no knowledge of rings: pieces, text, marks, masks and panels."""
