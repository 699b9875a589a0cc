"""Find where another implementation of a catalog function, or of an analysis, is wrong."""

from exactstats.validate.fixtures import Vector, vectors
from exactstats.validate.procedures.fixtures import analysis_vectors
from exactstats.validate.procedures.results import (
    AnalysisFinding,
    AnalysisReport,
    AnalysisVector,
    Certified,
    RoutineReport,
    Score,
)
from exactstats.validate.procedures.validating import validate_analysis
from exactstats.validate.results import Example, Finding, FunctionReport, Report
from exactstats.validate.validating import assert_accurate, validate

__all__ = [
    "AnalysisFinding",
    "AnalysisReport",
    "AnalysisVector",
    "Certified",
    "Example",
    "Finding",
    "FunctionReport",
    "Report",
    "RoutineReport",
    "Score",
    "Vector",
    "analysis_vectors",
    "assert_accurate",
    "validate",
    "validate_analysis",
    "vectors",
]
