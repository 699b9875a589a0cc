"""What both layers of the analyses of periods share: checks of the data and of the model."""
