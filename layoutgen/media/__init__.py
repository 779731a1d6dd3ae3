"""What a ring is made in: layers, stock boards, lines and their fields."""
