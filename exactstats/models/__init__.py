"""What a user asks of an analysis, checked and set out once for both layers."""
