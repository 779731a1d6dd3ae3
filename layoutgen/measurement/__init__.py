"""From what a network analyser saved to how the board really came out."""
