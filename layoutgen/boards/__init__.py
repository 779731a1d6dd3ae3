"""The board around a ring: one module for each construction, and the parts that they share."""
