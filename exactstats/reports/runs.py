"""Compute the cells of some tables, with progress, and without losing finished work."""

from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import accumulate, chain, islice
from pathlib import Path

from exactstats.engines import Cell, Check, Disagreement, summary
from exactstats.errors import RunError
from exactstats.overwriting import writing
from exactstats.tables import Table
from exactstats.tables.journal import Journal
from exactstats.tables.workers import Point, cells

_MOST_REASONS = 10


class Run:
    """Reports progress, and the first cell that is missing, or not confirmed, for each reason."""

    def __init__(
        self,
        tables: Sequence[Table],
        jobs: int = 1,
        scheduler: str | None = None,
        progress: Callable[[int, int], None] = lambda done, total: None,
        notify: Callable[[str], None] = lambda note: None,
    ) -> None:
        self._tables, self._jobs, self._scheduler = tables, jobs, scheduler
        self._progress, self._notify = progress, notify
        self._total, self._missing = sum(map(len, tables)), 0
        self._checks: Counter[Check] = Counter()
        self._unreached: set[str | None] = set()

    @contextmanager
    def cells(
        self, path: Path | None, request: str = "", resume: bool = False
    ) -> Iterator[Iterable[Cell]]:
        """Give the cells, to be written within the block.

        For a `path` they are all computed first, and kept in a journal beside it until the block
        ends well. With none they are computed as they are read, which they can be only once.
        """
        if path is None:
            with closing(self._computed(0)) as computed:
                first = list(islice(computed, 1))  # A run that cannot start prints nothing.
                counted = self._tallied(chain(first, computed))
                yield counted
                next(counted, None)  # The tally closes only once it is asked for a cell too many.
            return
        partial = path.with_name(path.name + ".partial")
        with writing(path):
            journal = Journal(partial, request, resume)
        with closing(journal):
            try:
                with writing(partial):
                    self._fill(journal)
                yield journal
            except BaseException:
                if journal.count:
                    what = "table" if len(self._tables) == 1 else "book"
                    kept = f"{journal.count:,} cells are kept in {partial}"
                    self._notify(f"{kept}; --resume finishes the {what}")
                else:
                    journal.delete()
                raise
            journal.delete()

    def _computed(self, start: int) -> Generator[Cell, None, None]:
        firsts = accumulate(map(len, self._tables), initial=0)
        pairs = zip(self._tables, firsts, strict=False)
        work = (table._work(max(start - first, 0)) for table, first in pairs)
        return cells(work, self._jobs, self._scheduler, self._notify)

    def _fill(self, journal: Journal) -> None:
        if journal.count > self._total:
            raise RunError(f"{journal.path} holds more cells than the table has; delete it")
        kept = journal.count
        if kept:
            self._notify(f"resuming after {kept:,} of {self._total:,} cells")
        with closing(self._computed(kept)) as computed:
            for index, cell in enumerate(self._tallied(chain(journal, computed))):
                if index >= kept:
                    journal.append(cell)

    def _tallied(self, cells: Iterable[Cell]) -> Iterator[Cell]:
        reasons: set[str | None] = set()
        places = ((table, place) for table in self._tables for place in table._places())
        for done, (place, cell) in enumerate(zip(places, cells, strict=True), start=1):
            if cell.value is None:
                self._missing += 1
                if cell.error not in reasons and len(reasons) < _MOST_REASONS:
                    reasons.add(cell.error)
                    self._notify(f"no value at {self._where(*place)[:200]}: {cell.error}")
            elif cell.check:
                self._count(cell, cell.check, place)
            yield cell
            self._progress(done, self._total)
        if self._missing > len(reasons):
            self._notify(f"{self._missing:,} of {self._total:,} cells have no value")

    def _where(self, table: Table, place: Point) -> str:
        where = " ".join(map("=".join, zip(table.arguments, place[0], strict=True)))
        if column := table._column(place[1]):
            where += f" ({column})"
        return f"{where} in table {self._tables.index(table) + 1}" if self._tables[1:] else where

    def _count(self, cell: Cell, check: Check, place: tuple[Table, Point]) -> None:
        self._checks[check] += 1
        is_new = cell.mpmath not in self._unreached and len(self._unreached) < _MOST_REASONS
        if check == "unreached" and is_new:
            self._unreached.add(cell.mpmath)
        elif check != "differs":
            return
        self._notify(cell.remark(self._where(*place)))

    def outcome(self) -> int:
        """Sum the checks up, once all is written, and give the number of missing cells."""
        if self._checks["differs"]:
            raise Disagreement(summary(self._checks, "cell"))
        if any(table.engine == "both" for table in self._tables):
            self._notify(summary(self._checks, "cell"))
        return self._missing
