"""Find where another implementation of a catalog function, or of an analysis, is wrong."""

from exactstats.validate.analyses.results import (
    AnalysisFinding,
    AnalysisReport,
    AnalysisVector,
    Certified,
    RoutineReport,
    Score,
)
from exactstats.validate.entry import assert_accurate, validate, validate_analysis
from exactstats.validate.fixtures import Vector, analysis_vectors, vectors
from exactstats.validate.functions.results import Example, Finding, Fixed, FunctionReport, Report
from exactstats.validate.targets.libraries import BuiltInTarget, built_in_targets
from exactstats.validate.workbooks import (
    Scorecard,
    WorkbookAnswer,
    WorkbookCase,
    check_workbook,
    workbook_cases,
)

__all__ = [
    "AnalysisFinding",
    "AnalysisReport",
    "AnalysisVector",
    "BuiltInTarget",
    "Certified",
    "Example",
    "Finding",
    "Fixed",
    "FunctionReport",
    "Report",
    "RoutineReport",
    "Score",
    "Scorecard",
    "Vector",
    "WorkbookAnswer",
    "WorkbookCase",
    "analysis_vectors",
    "assert_accurate",
    "built_in_targets",
    "check_workbook",
    "validate",
    "validate_analysis",
    "vectors",
    "workbook_cases",
]
