"""The ring as ideal transmission lines: synthesis, line widths and response."""
