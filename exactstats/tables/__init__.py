"""Tables of any catalog function, with every digit proved."""

from exactstats.tables.tabulating import Row, Table, table

__all__ = ["Row", "Table", "table"]
