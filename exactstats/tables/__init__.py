"""Tables of any catalog function, with every digit proved, and audits of printed ones."""

from exactstats.tables.checking import Audit, UncheckedEntry, WrongEntry, check
from exactstats.tables.tabulating import Row, Table, table

__all__ = ["Audit", "Row", "Table", "UncheckedEntry", "WrongEntry", "check", "table"]
