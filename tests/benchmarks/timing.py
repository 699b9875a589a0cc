"""The CPU time of one long call, such as a whole analysis."""

import gc

from tests.benchmarks.speed import timing


def timed(work, *arguments, **options):
    """The seconds that the call takes, and its result."""
    gc.collect()  # Or it may pay for freeing what an earlier call left.
    return timing.timed(work, *arguments, **options)


def seconds(work, *arguments):
    return timed(work, *arguments)[0]
