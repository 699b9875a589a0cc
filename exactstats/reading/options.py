"""The choices that overrule what the reader detects."""

from dataclasses import dataclass

from exactstats.errors import quoted, unknown
from exactstats.reading.limits import FileError

SPACES = " "
GAPS = "  "  # two or more spaces, so that a cell may hold single ones
UNDIVIDED = ""

_DELIMITERS = {
    "comma": ",",
    "semicolon": ";",
    "tab": "\t",
    "\\t": "\t",
    "pipe": "|",
    "space": SPACES,
    "gap": GAPS,
    "none": UNDIVIDED,
}
_DECIMALS = {".": ".", "point": ".", ",": ",", "comma": ","}
_YEARLY = ("total", "mean", "max", "min")
_DATES = ("dmy", "mdy", "ymd", "numbers")


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read a file. Each field is the command-line flag of the same name."""

    missing: tuple[str, ...] = ()
    """Further codes for missing data. A number matches by value, so -999 covers -999.0."""
    keep: tuple[str, ...] = ()
    """Numbers such as -999 and labels such as Total that are data, whatever they look like."""
    trace: tuple[str, ...] = ()
    """Codes for an amount too small to measure, such as T or -1, which are read as 0."""
    where: tuple[str, ...] = ()
    """Conditions "column=value" or "column=low..high". Those for one column are alternatives."""
    calendar: str | None = None
    """The date, or its columns as in "yyyy,mm", from which to add columns year, month and day."""
    yearly: str | None = None
    """Read one row for each year, with the total, mean, max or min of its months or days."""
    counts: str | None = None
    """The column that says how many times each row occurred."""
    skip: int = 0
    """The number of lines to ignore at the top."""
    header: int | None = None
    """The line that holds the column names, counting from 1, or 0 if none does."""
    last_line: int | None = None
    """The last line of data."""
    sheet: str | None = None
    """A workbook's sheet, by name or by number from 1."""
    delimiter: str | None = None
    """One character, or comma, semicolon, tab, pipe, space, gap (two spaces or more) or none."""
    decimal: str | None = None
    """The decimal mark: "." or ","."""
    encoding: str | None = None
    """Any text encoding that Python knows."""
    comment: str | None = None
    """What a comment line starts with, or "none"."""
    dates: str | None = None
    """The order in dates (dmy, mdy or ymd), or "numbers" if 20240131 is no date."""
    long: bool = False
    """Read a year-by-month grid as one series, with columns year, month, date and value."""
    row_names: bool = False
    """The first column has no heading, so the names belong one place to the right."""
    monthly: str | None = None
    """Read one row for each month, with the total, mean, max or min of its days."""
    max_gaps: int = 0
    """The most months or days that such a year or month may lack."""

    def __post_init__(self) -> None:
        for name in ("missing", "keep", "trace", "where"):
            given = getattr(self, name)
            items = (given,) if isinstance(given, str) else given
            object.__setattr__(self, name, tuple(str(item).strip() for item in items))
        for name in ("skip", "header", "last_line", "max_gaps"):
            if (getattr(self, name) or 0) < 0:
                raise FileError(f"--{name.replace('_', '-')} cannot be negative")
        if self.header and self.header <= self.skip:
            raise FileError(f"--skip {self.skip} passes over the line of --header {self.header}")
        for condition in self.where:
            if "=" not in condition:
                raise FileError(
                    f"--where needs column=value or column=low..high, not {quoted(condition)}"
                )
        for flag, statistic in (("--yearly", self.yearly), ("--monthly", self.monthly)):
            if statistic is not None and statistic not in _YEARLY:
                raise FileError(unknown(flag, statistic, _YEARLY))
            if statistic is not None and self.counts is not None:
                raise FileError(f"{flag} needs a row for each month or day, and not --counts")
        if self.yearly and self.monthly:
            raise FileError("give --yearly or --monthly, not both")
        if self.max_gaps and not (self.yearly or self.monthly):
            raise FileError("--max-gaps is only for --yearly or --monthly")
        if both := set(self.trace) & set(self.missing):
            raise FileError(f"{quoted(min(both))} is given to both --trace and --missing")
        if self.dates is not None and self.dates not in _DATES:
            raise FileError(unknown("--dates", self.dates, _DATES))
        if self.decimal is not None:
            if self.decimal not in _DECIMALS:
                raise FileError(f"--decimal must be '.' or ',', not {quoted(self.decimal)}")
            object.__setattr__(self, "decimal", _DECIMALS[self.decimal])
        if self.delimiter is not None:
            object.__setattr__(self, "delimiter", _delimiter(self.delimiter))


def is_code(cell: str, options: ReadOptions) -> bool:
    """Say whether a flag lets this text stand in a column of numbers."""
    return cell in options.missing or cell in options.trace


def _delimiter(given: str) -> str:
    mark = _DELIMITERS.get(given.lower(), given)
    if mark in _DELIMITERS.values() or (len(mark) == 1 and mark not in '"\r\n\0'):
        return mark
    names = [name for name in _DELIMITERS if name.isalpha()]
    raise FileError(unknown("--delimiter", given, names))
