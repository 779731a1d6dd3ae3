"""What the user asks for: settings, units, laminates, and the files that hold them."""
