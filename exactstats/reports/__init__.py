"""Results as text, JSON, CSV, Markdown, LaTeX and HTML. Each writer is imported on first use."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from exactstats.reports.analysis import plot_analysis, write_analysis
    from exactstats.reports.analysis_validation import write_analysis_validation
    from exactstats.reports.audit import write_audit
    from exactstats.reports.book import write_book
    from exactstats.reports.papers import write_dataset, write_papers
    from exactstats.reports.residuals import write_residuals
    from exactstats.reports.table import write_table
    from exactstats.reports.validation import write_validation
    from exactstats.reports.validation_page import write_validation_page
    from exactstats.reports.vectors import write_analysis_vectors, write_vectors
    from exactstats.reports.workbook_cases import write_workbook_cases
    from exactstats.reports.workbook_scores import write_scorecard

__all__ = [
    "plot_analysis",
    "write_analysis",
    "write_analysis_validation",
    "write_analysis_vectors",
    "write_audit",
    "write_book",
    "write_dataset",
    "write_papers",
    "write_residuals",
    "write_scorecard",
    "write_table",
    "write_validation",
    "write_validation_page",
    "write_vectors",
    "write_workbook_cases",
]

_HOMES = {
    "plot_analysis": "analysis",
    "write_analysis": "analysis",
    "write_analysis_validation": "analysis_validation",
    "write_analysis_vectors": "vectors",
    "write_audit": "audit",
    "write_book": "book",
    "write_dataset": "papers",
    "write_papers": "papers",
    "write_residuals": "residuals",
    "write_scorecard": "workbook_scores",
    "write_table": "table",
    "write_validation": "validation",
    "write_validation_page": "validation_page",
    "write_vectors": "vectors",
    "write_workbook_cases": "workbook_cases",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
