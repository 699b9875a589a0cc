"""A column of labels, which stay text."""

import unicodedata
from collections.abc import Iterable, Sequence

from exactstats.errors import quoted
from exactstats.reading.names import folded
from exactstats.reading.notes import Notify
from exactstats.reading.numerals import value_of
from exactstats.reading.options import ReadOptions

_MAX_COMPARED = 2_000
_LIKELY_MISSING = ("NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "---")


class LabelColumn:
    def __init__(self, name: str, options: ReadOptions) -> None:
        self.name = name
        self._missing = {"", *options.missing}
        self._seen: dict[str | None, None] = {}

    def survey(self, lines: Sequence[int], cells: Sequence[str]) -> None:
        if len(self._seen) < _MAX_COMPARED:
            self._seen.update(dict.fromkeys(self.convert(cells)))

    def settle(self, note: Notify) -> None:
        """Point out labels that were probably meant as one, or as none."""
        for mark in _LIKELY_MISSING:
            if mark in self._seen:
                note(f"column {self.name}: read {quoted(mark)} as a label (--missing overrules)")
        spellings: dict[object, str] = {}
        for label in filter(None, self._seen):
            number = value_of(label, ".")
            first = spellings.setdefault(
                folded(label).rstrip(".") if number is None else number, label
            )
            if first != label:
                note(
                    f"column {self.name}: {quoted(first)} and {quoted(label)} are different labels"
                )
                break

    def convert(self, cells: Sequence[str]) -> Iterable[str | None]:
        return (
            None if cell in self._missing else unicodedata.normalize("NFC", " ".join(cell.split()))
            for cell in cells
        )
