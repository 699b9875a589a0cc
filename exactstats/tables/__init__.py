"""Tables of any catalog function, with every digit proved, and audits of printed ones."""

from exactstats.engines import Disagreement
from exactstats.tables.audit import Audit, UncheckedEntry, WrongEntry
from exactstats.tables.books import Book, book
from exactstats.tables.checking import check
from exactstats.tables.layout import Layout
from exactstats.tables.tabulating import Row, Table, evaluate, table

__all__ = [
    "Audit",
    "Book",
    "Disagreement",
    "Layout",
    "Row",
    "Table",
    "UncheckedEntry",
    "WrongEntry",
    "book",
    "check",
    "evaluate",
    "table",
]
