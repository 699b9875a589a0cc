"""Data that several of these tests use."""

import numpy as np

_DAYS = "0.013 0.171 0.342 0.498 1.067 1.229 1.391 2.044 2.213 2.377 3.118 3.296"
_VALUES = "10.1 10.9 9.6 9.4 10.9 9.7 9.2 10.8 10.0 9.1 10.3 9.3"

JULIAN, VALUES = [f"245900{day}" for day in _DAYS.split()], _VALUES.split()


def one_cycle(seed):
    """54 points on 1.15 cycles of a contact binary, whose period is 0.2783."""
    random = np.random.default_rng(seed)
    t = np.sort(random.uniform(0, 0.32, 54))
    angle = 2 * np.pi * t / 0.2783
    curve = 0.1 * np.cos(angle) + np.cos(2 * angle) + 0.25 * np.cos(4 * angle)
    return t, curve + random.normal(0, 0.03, 54)
