"""How fast the exact layer is, and how much of its range it answers."""
