"""The parts of `fit` that both layers share: the request, the cells, and the result."""
