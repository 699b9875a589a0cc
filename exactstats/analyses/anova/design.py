"""The cells, terms and indicator columns of a designed experiment."""

import math
import re
from array import array
from collections import Counter
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

from exactstats.analyses.inputs import as_list
from exactstats.analyses.inputs.columns import check_lengths, named_columns
from exactstats.analyses.inputs.options import listed
from exactstats.analyses.result import Caution
from exactstats.errors import DomainError, PrecisionError, quoted, unknown

MAX_COLUMNS = 5_000
MAX_CELLS = 1_000_000_000
RESIDUAL = -1
"""Stands for the residual among the numbers of terms."""

_MOST_CROSSED = 8
_NUMBER = re.compile(r"[-+]?[0-9]+(\.[0-9]*)?")


class Level(NamedTuple):
    """One level of a term: a number for each of the term's factors."""

    term: int
    codes: tuple[int, ...]


class Share(NamedTuple):
    """Some columns, and the multiplier that each has in an adjusted mean."""

    multiplier: Fraction
    columns: Sequence[int]


def factors_of(term: str, is_factor: Callable[[str], bool]) -> list[tuple[str, ...]]:
    """Read a, or a:b for an interaction, or a*b for a, b and a:b.

    >>> factors_of("a*b", lambda name: name in "ab")
    [('a',), ('b',), ('a', 'b')]
    """
    if is_factor(term):
        return [(term,)]
    if "*" not in term:
        return [tuple(name.strip() for name in term.split(":"))]
    names = [name.strip() for name in term.split("*")]
    if len(names) > _MOST_CROSSED:
        raise PrecisionError(
            f"{quoted(term)} crosses more than {_MOST_CROSSED} factors; "
            "join some of them in one column"
        )
    return [part for size in range(1, len(names) + 1) for part in combinations(names, size)]


class Design:
    """Column 0 is the general mean. Each level of each term that occurs then has a column.

    A cell is a combination of all the factors that occurs. Its rows share one fitted value.
    Each term is tested `against` one of the `errors`, or the residual. The levels of an error are
    random, so their means are not among those `shown`.
    """

    def __init__(self, factors: Any, terms: Any, count: int, error: Any = None) -> None:
        given = named_columns(factors, "group")
        check_lengths(count, given)
        named = named_terms(terms, list(given))
        self.factors = list(dict.fromkeys(name for term in named for name in term))
        self.terms = [":".join(term) for term in named]
        self._members = [tuple(map(self.factors.index, term)) for term in named]
        self._labels, coded = zip(*(_coded(given[name]) for name in self.factors), strict=True)
        numbered: dict[tuple[int, ...], int] = {}
        self.cell_of = [numbered.setdefault(c, len(numbered)) for c in zip(*coded, strict=True)]
        self.cells = list(numbered)
        self.levels: list[Level] = []
        self.ends = [1]
        self.columns_of = [[0] for _ in self.cells]
        for term in range(len(named)):
            self._add(term)
        self.size = self.ends[-1]
        self._shares: dict[tuple[int, tuple[int, ...]], dict[tuple[int, ...], list[Share]]] = {}
        self.errors = sorted(self.numbers_of(error, "error"))
        if len(self.errors) == len(named):
            raise DomainError("every term is an error, so none is left to test")
        self.against = [self._error_of(term) for term in range(len(named))]
        self.shown = [j for j, at in enumerate(self.levels, start=1) if at.term not in self.errors]

    def _add(self, term: int) -> None:
        codes = [tuple(cell[factor] for factor in self._members[term]) for cell in self.cells]
        columns = {code: j for j, code in enumerate(sorted(set(codes)), start=self.ends[-1])}
        self.levels += [Level(term, code) for code in columns]
        if len(self.levels) > MAX_COLUMNS or len(self.levels) * len(self.cells) > MAX_CELLS:
            raise PrecisionError(
                f"with the {len(columns):,} levels of {self.terms[term]}, the model is past the "
                f"limit of {MAX_COLUMNS:,} levels, or {MAX_CELLS:,} levels times cells; "
                "fit fewer terms"
            )
        self.ends.append(1 + len(self.levels))
        for found, code in zip(self.columns_of, codes, strict=True):
            found.append(columns[code])

    def numbers_of(self, terms: Any, option: str) -> list[int]:
        """Find the terms that an option names. The order of a term's factors does not matter."""
        if not (given := listed(terms, option)):
            return []
        known = [{self.factors[f] for f in members} for members in self._members]
        found = []
        for names in named_terms(terms if isinstance(terms, str) else given, self.factors):
            if set(names) not in known:
                raise DomainError(
                    f"{option} names {quoted(':'.join(names))}, which is not among the terms; "
                    "list it with them" + ", after those that it tests" * (option == "error")
                )
            found.append(known.index(set(names)))
        return found

    def error_at(self, column: int) -> int:
        return self.against[self.levels[column - 1].term]

    def columns(self, term: int) -> range:
        return range(self.ends[term], self.ends[term + 1])

    def source(self, error: int) -> str:
        return "residual" if error == RESIDUAL else self.terms[error]

    def _constant(self, factors: Sequence[int], term: int) -> bool:
        """Whether these factors have one level each within every level of the term."""
        pairs = zip(self.cells, self.columns_of, strict=True)
        seen = {(columns[term + 1], *(cell[f] for f in factors)) for cell, columns in pairs}
        return len(seen) == len(self.columns(term))

    def _error_of(self, term: int) -> int:
        """The next error in the list. An error itself takes the next that is nested in it."""
        name, within = self.terms[term], []
        for error in self.errors:
            if error != term and self._constant(self._members[term], error):
                if error < term:
                    raise DomainError(
                        f"{name} is constant within each level of the error {self.terms[error]}; "
                        "list it before that term"
                    )
                within.append(error)
        following = next((error for error in self.errors if error >= term), term)
        if following not in (term, *within):
            raise DomainError(
                f"{name} varies within the levels of {self.terms[following]}, which therefore "
                "cannot be its error; list it after that term or, if the same labels stand for "
                f"different units in each level of {name}, make the error an interaction with it"
            )
        return within[0] if within else RESIDUAL

    def notes(self) -> tuple[str, ...]:
        """Say where tests against the error terms fall short."""
        notes: list[str] = []
        if uneven := [self.terms[e] for e in self.errors if not self._is_balanced(e)]:
            notes.append(
                Caution(
                    f"The design is not balanced within {' or '.join(uneven)}, so the tests "
                    "against that error, and the standard errors from it, are only approximate."
                )
            )
        for term, own in enumerate(self.against):
            for other in self.errors if own != RESIDUAL else ():
                if (
                    other > own
                    and self._constant(self._members[term], other)
                    and not self._constant(self._members[own], other)
                ):
                    notes.append(
                        f"The test of {self.terms[term]} against {self.terms[own]} makes no "
                        f"allowance for {self.terms[other]}."
                    )
        return tuple(notes)

    def _is_balanced(self, error: int) -> bool:
        """Whether its levels have equally many rows, and later terms add nothing to its variation.

        That holds if each later term's share of the rows depends on no more than an earlier term.
        """
        if len(set(self.counts()[self.ends[error] : self.ends[error + 1]])) > 1:
            return False
        fixed = [term for term in range(len(self.terms)) if term not in self.errors]
        earlier = [t + 1 for t in fixed if t < error and self._constant(self._members[t], error)]
        units = {columns[error + 1]: columns for columns in self.columns_of}
        for later in (term for term in fixed if term > error):
            tallies: dict[int, Counter[int]] = {unit: Counter() for unit in units}
            for cell in self.cell_of:
                columns = self.columns_of[cell]
                tallies[columns[error + 1]][columns[later + 1]] += 1
            patterns = {unit: frozenset(tally.items()) for unit, tally in tallies.items()}
            if not any(
                len({(columns[place], patterns[unit]) for unit, columns in units.items()})
                == len({columns[place] for columns in units.values()})
                for place in (0, *earlier)
            ):
                return False
        return True

    def name(self, column: int) -> tuple[str, str]:
        """The term, and the level as the user wrote it."""
        level = self.levels[column - 1]
        pairs = zip(self._members[level.term], level.codes, strict=True)
        return self.terms[level.term], ":".join(self._labels[f][code] for f, code in pairs)

    def labels(self, cell: int) -> tuple[str, ...]:
        return tuple(names[c] for names, c in zip(self._labels, self.cells[cell], strict=True))

    def main_effects(self, cell: int) -> list[int]:
        """The cell's columns in the terms that have one factor."""
        pairs = zip(self.columns_of[cell][1:], self._members, strict=True)
        return [column for column, members in pairs if len(members) == 1]

    def counts(self) -> list[int]:
        """How many rows each column has."""
        counts = [0] * self.size
        for cell in self.cell_of:
            for column in self.columns_of[cell]:
                counts[column] += 1
        return counts

    def marginal(self, column: int) -> list[Share]:
        """The multipliers of the coefficients that give the adjusted mean of the column's level.

        That is the fit at this level, averaged equally over the levels of all other factors.
        """
        level = self.levels[column - 1]
        fixed = dict(zip(self._members[level.term], level.codes, strict=True))
        row = [Share(Fraction(1), [0])]
        for term, members in enumerate(self._parents):
            held = tuple(f for f in members if f in fixed)
            if (term, held) not in self._shares:
                self._shares[term, held] = self._shared(term, held)
            row += self._shares[term, held].get(tuple(fixed[f] for f in held), [])
        return row

    @cached_property
    def _parents(self) -> list[tuple[int, ...]]:
        """The factors of each term. For an error, those of other terms in which it is nested."""
        fixed = sorted(
            {f for t, own in enumerate(self._members) if t not in self.errors for f in own}
        )
        return [
            tuple(f for f in fixed if self._constant([f], term)) if term in self.errors else own
            for term, own in enumerate(self._members)
        ]

    def _shared(self, term: int, held: tuple[int, ...]) -> dict[tuple[int, ...], list[Share]]:
        """The term's part in an adjusted mean, at each level of the factors that are `held`.

        The levels of an error that have the same parents, such as the subjects of one treatment,
        divide one share between them.
        """
        parents = self._parents[term]
        cells = {c[term + 1]: cell for cell, c in zip(self.cells, self.columns_of, strict=True)}
        families: dict[tuple[int, ...], dict[tuple[int, ...], list[int]]] = {}
        for column, cell in cells.items():
            own = families.setdefault(tuple(cell[f] for f in held), {})
            own.setdefault(tuple(cell[f] for f in parents), []).append(column)
        crossed = math.prod(len(self._labels[f]) for f in parents if f not in held)
        found = {}
        for codes, own in families.items():
            by_size: dict[int, array[int]] = {}
            for columns in own.values():
                by_size.setdefault(len(columns), array("q")).extend(columns)
            count = len(own) if term in self.errors else crossed
            found[codes] = [Share(Fraction(1, count * n), each) for n, each in by_size.items()]
        return found


def named_terms(terms: Any, factors: Sequence[str]) -> list[tuple[str, ...]]:
    if terms is None:
        return [(name,) for name in factors]
    if isinstance(terms, str):
        terms = [terms] if terms in factors else [term.strip() for term in terms.split(",")]
    found: dict[frozenset[str], tuple[str, ...]] = {}
    for term in as_list(terms, "terms"):
        whole = isinstance(term, tuple | list)
        for names in (
            [tuple(map(str, term))] if whole else factors_of(str(term), factors.__contains__)
        ):
            for name in names:
                if name not in factors:
                    raise DomainError(unknown("factor", name, factors))
            found.setdefault(frozenset(names), tuple(dict.fromkeys(names)))
    if not found or frozenset() in found:
        raise DomainError("the model needs a term, and each term a factor")
    return list(found.values())


def _coded(column: Sequence[Any]) -> tuple[list[str], list[int]]:
    """Levels that are all numbers go in order of size, and others as they first occur."""
    texts = list(map(str, column))
    labels = list(dict.fromkeys(texts))
    if all(map(_NUMBER.fullmatch, labels)):
        labels.sort(key=Decimal)
    codes = {label: code for code, label in enumerate(labels)}
    return labels, [codes[text] for text in texts]
