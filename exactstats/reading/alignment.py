"""Columns that are told apart by their place on the line."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

# Asterisks that fill a missing value's field run into its neighbours.
_WORD = re.compile(r"\*{2,}|(?:(?!\*\*)[^ ])+")
_PHRASE = re.compile(r"[^ ]+(?: [^ ]+)*")


@dataclass(frozen=True)
class Alignment:
    """Where each column starts and ends."""

    starts: tuple[int, ...]
    ends: tuple[int, ...]

    def _under(self, word: re.Match[str]) -> range:
        return range(bisect_right(self.ends, word.start()), bisect_left(self.starts, word.end()))

    def cells(self, text: str) -> tuple[list[str], list[str]] | None:
        """Place a row's words, and return also those past the last column; None if unclear."""
        cells = [""] * len(self.starts)
        beyond = []
        for word in _WORD.finditer(text.expandtabs()):
            columns = self._under(word)
            if word.start() >= self.ends[-1]:
                beyond.append(word[0])
            elif word[0].startswith("**"):
                for column in columns:
                    cells[column] = cells[column] or "***"
            elif len(columns) == 1 and cells[columns[0]] in ("", "***"):
                cells[columns[0]] = word[0]
            else:
                return None
        return cells, beyond

    def names(self, text: str) -> list[str] | None:
        """Place a header's phrases, or else its words, each over one column; None if unclear."""
        # Words with single spaces between them stand over columns only by chance.
        for pattern in (_PHRASE, _WORD) if "  " in text.expandtabs().strip() else (_PHRASE,):
            names = [""] * len(self.starts)
            for word in pattern.finditer(text.expandtabs()):
                columns = self._under(word)
                if len(columns) != 1 or names[columns[0]]:
                    break
                names[columns[0]] = word[0]
            else:
                return names
        return None


def find_alignment(rows: Iterable[str], width: int) -> Alignment | None:
    """Find the columns of the rows that have `width` words, if they stand one under another."""
    spans = [[word.span() for word in re.finditer("[^ ]+", row.expandtabs())] for row in rows]
    columns = list(zip(*(row for row in spans if len(row) == width), strict=True))
    extents = [(min(column)[0], max(end for _, end in column)) for column in columns]
    if not extents or any(left[1] > right[0] for left, right in pairwise(extents)):
        return None
    return Alignment(tuple(start for start, _ in extents), tuple(end for _, end in extents))
