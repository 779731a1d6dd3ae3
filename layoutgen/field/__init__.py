"""The full-wave solver and the tuner. docs/solver.md explains the method."""
