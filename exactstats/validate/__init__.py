"""Find where another implementation of a catalog function is wrong."""

from exactstats.validate.fixtures import Vector, vectors
from exactstats.validate.results import Example, Finding, FunctionReport, Report
from exactstats.validate.validating import assert_accurate, validate

__all__ = [
    "Example",
    "Finding",
    "FunctionReport",
    "Report",
    "Vector",
    "assert_accurate",
    "validate",
    "vectors",
]
