"""What both layers share in a periodic regression: its times, its plan and its notes."""
