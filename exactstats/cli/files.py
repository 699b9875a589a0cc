"""The options of every command that reads a file."""

from collections.abc import Mapping
from typing import Any

from exactstats.cli.signatures import Command, gathering, option

_TEXT, _TEXTS, _LINE = str | None, list[str] | None, int | None
_OPTIONS = [
    option("missing", _TEXTS, None, "VALUE", "A further code for missing data."),
    option("keep", _TEXTS, None, "VALUE", "A number such as -999, or a label, that is data."),
    option("trace", _TEXTS, None, "VALUE", "A code such as T or -1 that is read as 0."),
    option("where", _TEXTS, None, "COLUMN=VALUE", "Select rows, by a value or by low..high."),
    option("calendar", _TEXT, None, "COLUMN", "Add the columns year, month and day of this date."),
    option("yearly", _TEXT, None, "NAME", "Read each year's total, mean, max or min."),
    option("monthly", _TEXT, None, "NAME", "The same for each month, from daily rows."),
    option("max_gaps", _LINE, None, "N", "The days or months that each of those may lack."),
    option("counts", _TEXT, None, "COLUMN", "How many times each row occurred."),
    option("long", bool, False, "", "Read a year-by-month grid as year, month, date and value."),
    option("skip", _LINE, None, "N", "Ignore the first N lines."),
    option("header", _LINE, None, "N", "The line that holds the names, or 0 for none."),
    option("row_names", bool, False, "", "The first column has no heading, as from R."),
    option("last_line", _LINE, None, "N", "The last line of data."),
    option("sheet", _TEXT, None, "NAME", "A workbook's sheet, by name or number."),
    option("delimiter", _TEXT, None, "MARK", "One character, or tab, space, gap or none."),
    option("decimal", _TEXT, None, "MARK", "The decimal mark: . or ,"),
    option("dates", _TEXT, None, "ORDER", "dmy, mdy, ymd or numbers."),
    option("comment", _TEXT, None, "MARK", "What a comment starts with, or none."),
    option("encoding", _TEXT, None, "NAME", "Such as cp1250."),
]


def reads_a_file(command: Command) -> Command:
    """Give a command these options. It gets those that were set as its argument `reading`."""
    return gathering(command, _OPTIONS, "reading", _those_set)


def summed_time(reading: Mapping[str, Any]) -> str | None:
    """The columns that hold the time, if the rows are summed by year or by month."""
    return "year" if "yearly" in reading else "year,month" if "monthly" in reading else None


def _those_set(**given: Any) -> dict[str, Any]:
    return {name: v for name, v in given.items() if v is not None and v is not False}
