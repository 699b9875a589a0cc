"""What a user asks of a linear model, checked and set out once for both layers."""
