"""The results of analyses, from both layers: figures are `Exact` in one, and float in the other."""

from exactstats.results.spectrum import GTest, Harmonic, KnownVariance

__all__ = ["GTest", "Harmonic", "KnownVariance"]
