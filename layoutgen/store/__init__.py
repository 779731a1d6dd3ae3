"""Putting files in place: folders, locks and what an earlier build left."""
