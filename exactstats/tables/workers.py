"""Compute cells in order: in this process, in several, or on a Dask cluster.

A proved digit does not depend on where it was proved, so neither does the table.
"""

import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from itertools import islice
from typing import Any, TypeAlias

from exactstats.catalog import Function
from exactstats.engines import Cell, computed
from exactstats.errors import CallError, ExactstatsError
from exactstats.formulas.arguments import without_idle
from exactstats.processes import Pool, check_jobs, processes
from exactstats.tables.measures import Measure

_BATCH_SECONDS = 0.1
_LARGEST_BATCH = 2000
_BATCHES_A_WORKER = 4


Point: TypeAlias = tuple[tuple[str, ...], int]
"""The labels of a cell's arguments, and which of the measures it holds."""

Task: TypeAlias = Callable[[Sequence[Point]], tuple[list[Cell], float]]


def compute(
    measures: Sequence[Measure],
    arguments: Sequence[str],
    formulas: Mapping[str, Function],
    digits: int | None,
    decimals: int | None,
    engine: str,
    batch: Sequence[Point],
) -> tuple[list[Cell], float]:
    """Compute a batch of cells, and say how many seconds that took.

    Labels that are `formulas` come parsed, since a worker has not the user's definitions.
    """
    started, done = time.perf_counter(), []
    for point, place in batch:
        function, _, direction = measures[place]
        named = {n: formulas.get(text, text) for n, text in zip(arguments, point, strict=True)}
        try:
            own = without_idle(function, named)
            done.append(computed(engine, function, (), own, digits, decimals, direction))
        except ExactstatsError as error:
            done.append(Cell(None, str(error)))
    return done, time.perf_counter() - started


def cells(
    work: Iterable[tuple[Task, Iterator[Point]]],
    jobs: int,
    scheduler: str | None,
    notify: Callable[[str], None],
) -> Generator[Cell, None, None]:
    """Compute the cells of each table in turn, with one set of workers."""
    check_jobs(jobs)
    if scheduler is not None:
        if jobs > 1:
            raise CallError("give jobs or a scheduler, not both")
        return _all(work, _cluster(scheduler, notify))
    return _all(work, processes(jobs) if jobs > 1 else nullcontext())


def _all(
    work: Iterable[tuple[Task, Iterator[Point]]], workers: AbstractContextManager[Pool | None]
) -> Generator[Cell, None, None]:
    with workers as pool:
        for task, points in work:
            yield from _in_order(task, points, pool) if pool else (task([p])[0][0] for p in points)


def _in_order(task: Task, points: Iterator[Point], pool: Pool) -> Iterator[Cell]:
    """Keep a few short batches ahead of each worker, so that little is ever held or lost."""
    pending: deque[Any] = deque()
    size = 1
    while True:
        window = _BATCHES_A_WORKER * pool.size()
        while len(pending) < window and (batch := list(islice(points, size))):
            pending.append(pool.submit(task, batch))
        if not pending:
            return
        done, seconds = pending.popleft().result()
        fitting = int(_BATCH_SECONDS * len(done) / max(seconds, 1e-6))
        size = max(1, min(fitting, 2 * size, _LARGEST_BATCH))
        yield from done


@contextmanager
def _cluster(address: str, notify: Callable[[str], None]) -> Iterator[Pool]:
    from exactstats.tables.cluster import connected

    workers, counted = 0, 0.0

    def size() -> int:
        nonlocal workers, counted
        if not workers or time.monotonic() - counted > 2:
            workers, counted = sum(client.nthreads().values()), time.monotonic()
            if not workers:
                notify("the scheduler has no workers; waiting for one")
        return max(workers, 1)

    with connected(address) as client:
        yield Pool(lambda task, batch: client.submit(task, batch, pure=False), size)
