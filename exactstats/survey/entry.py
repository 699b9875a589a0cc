"""Plan a survey, share out its work, and keep what is finished until the site is written."""

import hashlib
import json
import os
import shlex
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from itertools import chain
from pathlib import Path
from typing import Any

from exactstats import __version__, catalog
from exactstats.engines import Cell
from exactstats.errors import CallError, DomainError, RunError, counted, quoted
from exactstats.overwriting import writing
from exactstats.processes import check_jobs
from exactstats.survey import site
from exactstats.survey.results import Entry, Scoreboard
from exactstats.tables.journal import Journal
from exactstats.tables.workers import Point, cells
from exactstats.validate.functions.cases import can_be_tried, named
from exactstats.validate.runners.pipes import Process
from exactstats.validate.settings import USUAL_ULPS, checked_settings
from exactstats.validate.targets import libraries

COMMON = (
    *("norm.cdf", "norm.ppf", "t.cdf", "t.ppf", "chi2.cdf", "chi2.ppf", "beta.cdf", "binom.cdf"),
    *("special.erfc", "special.gammaln", "special.digamma", "special.gammaincc"),
    *("chi2.sf", "f.cdf", "f.ppf", "beta.ppf", "binom.pmf", "poisson.pmf", "poisson.cdf"),
    *("special.erf", "special.erfinv", "special.gamma", "special.betainc", "special.jv"),
)
"""The functions that are surveyed by default, which most libraries have."""

CASES, TIMEOUT = 200, 5.0

_SHARE = 12
"""The functions in one piece of work. A library is started, or compiled, once for each piece."""

_JOURNAL = "survey.partial"

Name = str | os.PathLike[str]


def survey(
    output: Name,
    functions: str | Iterable[str] = (),
    *,
    targets: Name | Iterable[Name] = (),
    cases: int = CASES,
    seed: int = 0,
    timeout: float = TIMEOUT,
    jobs: int = 1,
    scheduler: str | None = None,
    resume: bool = False,
    progress: Callable[[int, int], None] = lambda done, total: None,
    notify: Callable[[str], None] = lambda note: None,
) -> Scoreboard:
    """Score libraries on the same functions, and write a static site in the folder `output`.

    `functions` are names, families, formulas, "special" or "all"; by default, 24 common ones.
    `targets` are built-in names or TOML files; by default, every built-in one that is installed.
    Each function gets `cases` ordinary cases and as many extreme ones. A case with no answer in
    `timeout` seconds is not judged. `jobs` processes or a Dask `scheduler` share the work, and
    `resume` finishes an interrupted survey. None of those three changes the site.
    """
    checked_settings(None, cases, seed, USUAL_ULPS, False, timeout, 0)
    if cases is None or timeout is None or not isinstance(seed, int):
        raise CallError("a survey needs a number of cases, a timeout and a whole number as seed")
    check_jobs(jobs)
    asked = [functions] if isinstance(functions, str) else list(functions)
    given = [targets] if isinstance(targets, str | os.PathLike) else targets
    chosen = [os.fspath(target) for target in given]
    names, folder = _functions(asked), _folder(output, site.DATA)
    columns, versions, missing = _columns(chosen)
    if missing:
        notify(f"not installed, and so left out: {', '.join(missing)}")
    options = {"cases": int(cases), "seed": seed, "timeout": float(timeout)}
    shares = [names[start : start + _SHARE] for start in range(0, len(names), _SHARE)]
    pieces = [
        json.dumps({"target": target, "precision": precision, "names": share, **options})
        for target, precision in columns
        for share in shares
    ]
    digest = hashlib.sha256(repr((__version__, pieces, versions)).encode()).hexdigest()
    with writing(folder):
        folder.mkdir(exist_ok=True)
        journal = Journal(folder / _JOURNAL, digest, resume)
    with closing(journal):
        try:
            _fill(journal, pieces, jobs, scheduler, progress, notify)
        except BaseException:
            if journal.count:
                kept = f"{counted(journal.count, 'part')} of {len(pieces):,} are kept in {folder}"
                notify(f"{kept}; --resume finishes the survey")
            else:
                journal.delete()
            raise
        entries = tuple(entry for entry, _ in _entries(journal))
        if not entries:
            journal.delete()
            raise DomainError("none of these targets has any of these functions")
        words = [*asked, *chain.from_iterable(("--target", target) for target in chosen)]
        words += ["--cases", str(cases), "--seed", str(seed)]
        words += ["--timeout", f"{timeout:g}"] * (timeout != TIMEOUT)
        had = {entry.function for entry in entries}
        board = Scoreboard(
            version=__version__,
            command=shlex.join(["exactstats", "survey", *words, "--output", "scoreboard"]),
            seed=seed,
            cases=int(cases),
            functions=tuple(name for name in names if name in had),
            missing=tuple(missing),
            entries=entries,
        )
        site.write_site(board, _entries(journal), folder)
        journal.delete()
    return board


def _functions(asked: Sequence[str]) -> list[str]:
    found: list[str] = []
    for name in asked or COMMON:
        if not isinstance(name, str):
            raise CallError(f"a survey takes a function's name or a formula, not {quoted(name)}")
        meant = [*catalog.FUNCTIONS.values()] if name == "all" else named(name, family=True)
        if not (usable := [function.name for function in meant if can_be_tried(function)]):
            raise DomainError(f"{name} has no arguments to try")
        found += usable
    return [*dict.fromkeys(found)]


def _folder(output: Name, mark: str) -> Path:
    """Only an earlier survey, which has the file `mark`, is ever written over."""
    if not os.fspath(output):
        raise CallError("name a folder for the site")
    folder = Path(output)
    with writing(folder):
        if not folder.exists():
            if not folder.absolute().parent.is_dir():
                raise RunError(f"cannot write {folder}: there is no folder {folder.parent}")
        elif not folder.is_dir():
            raise RunError(f"cannot write {folder}: it is not a folder")
        else:
            held = {path.name for path in folder.iterdir() if not path.name.startswith(".")}
            if held and not held & {mark, _JOURNAL}:
                raise RunError(f"{folder} holds other files; give a new or an empty folder")
    return folder


def _columns(chosen: Sequence[str]) -> tuple[list[tuple[str, str]], list[object], list[str]]:
    """Each target with each of its precisions, what identifies them, and those not installed."""
    files = {name: libraries.description(name) for name in chosen or libraries.names()}
    for name in chosen:
        if "functions" not in files[name]:
            raise DomainError(f"the target {name} has only analyses, and a survey is of functions")
    columns, versions, missing = list[tuple[str, str]](), list[object](), list[str]()
    for name, file in files.items():
        if "functions" not in file:
            continue
        precisions = [str(file.get("digits", "float64"))]
        if name in libraries.names():
            (found,) = libraries.built_in_targets([name])
            if found.version is None and chosen:
                raise RunError(f"{found.title} is not installed here: {found.install}")
            if found.version is None:
                missing.append(name)
                continue
            versions.append(found.version)
            # A library that works in either format by default has a column for each.
            precisions += ["float32"] * (found.precisions == ("float64", "float32"))
        elif "digits" not in file and "float64" not in file["precisions"]:
            precisions = file["precisions"][:1]
        versions.append(json.dumps(file, default=str))
        columns += [(name, precision) for precision in precisions]
    return columns, versions, missing


def _fill(
    journal: Journal,
    pieces: Sequence[str],
    jobs: int,
    scheduler: str | None,
    progress: Callable[[int, int], None],
    notify: Callable[[str], None],
) -> None:
    if journal.count:
        notify(f"resuming after {journal.count:,} of {counted(len(pieces), 'part')}")
    progress(journal.count, len(pieces))
    points = (((piece,), 0) for piece in pieces[journal.count :])
    with closing(cells([(_work, points)], jobs, scheduler, notify)) as finished:
        for cell in finished:
            if cell.value is None:
                raise RunError(cell.error)
            with writing(journal.path):
                journal.append(cell)
            progress(journal.count, len(pieces))


def _work(batch: Sequence[Point]) -> tuple[list[Cell], float]:
    """Do pieces as a table's cells are done. The value of each is JSON, with no space in it."""
    started = time.perf_counter()
    return [_piece(request) for (request,), _ in batch], time.perf_counter() - started


def _piece(request: str) -> Cell:
    with tempfile.TemporaryDirectory(prefix="exactstats-") as scratch:
        path = Path(scratch, "answer.json")
        process = Process([sys.executable, "-m", "exactstats.survey.scoring", request, str(path)])
        try:
            while isinstance(end := process.line(3600), str) or end.kind == "hung":
                pass
        finally:
            process.stop()
        if not path.exists():
            return Cell(None, f"the survey of {json.loads(request)['target']} {end.message}")
        answer = json.loads(path.read_text(encoding="utf-8"))
    if "error" in answer:
        return Cell(None, answer["error"])
    return Cell(json.dumps(answer["entries"], separators=(",", ":")).replace(" ", r"\u0020"))


def _entries(journal: Journal) -> Iterator[tuple[Entry, dict[str, Any]]]:
    """Each entry with its plots, which are too many to hold all at once."""
    for cell in journal:
        for data in json.loads(cell.value or "[]"):
            yield Entry.from_dict(data), data["plots"]
