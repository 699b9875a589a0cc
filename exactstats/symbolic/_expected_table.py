"""An analysis of variance in expectation, solved for error terms and variance components."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from sympy import Add, Expr, S, Symbol, linsolve

from exactstats.errors import DomainError, unknown
from exactstats.symbolic.quadratic_forms import Design, Fixed, Form, Model, Random


class Source(NamedTuple):
    """A row's name, its sum of squares, and the terms of the model that it tests."""

    name: str
    form: Form
    terms: Sequence[Fixed | Random]


@dataclass(frozen=True)
class Row:
    """One row of a table. `mean_square` is the symbol for its observed mean square."""

    name: str
    form: Form
    terms: tuple[Fixed | Random, ...]
    df: Expr
    expectation: Expr
    mean_square: Symbol


class Table(Mapping[str, Row]):
    """The rows by name, in order. A row that has no degrees of freedom is left out.

    The model is `untested` and the terms of all the sources. Each variance and each fixed
    coefficient is a symbol.
    """

    def __init__(
        self, design: Design, sources: Sequence[Source], untested: Sequence[Fixed | Random] = ()
    ) -> None:
        self.model = Model(design, [*untested, *(t for source in sources for t in source.terms)])
        self._rows = {}
        for name, form, terms in sources:
            if df := design.trace(form).factor():
                parts = self.model.expectation(form).as_coefficients_dict(*self._parameters)
                mean = Add(*((weight / df).cancel() * part for part, weight in parts.items()))
                self._rows[name] = Row(name, form, tuple(terms), df, mean, Symbol(f"V_{name}"))

    def __getitem__(self, name: str) -> Row:
        return self._rows[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def error(self, name: str, *, without: Collection[str] = ()) -> Expr | None:
        """Combine other mean squares so that they expect what this row does if its terms are 0.

        The terms of the rows in `without` are taken as 0 too, though nothing is pooled. The result
        is None if the other rows cannot estimate what is left.
        """
        absent = {_parameter(t): 0 for row in (name, *without) for t in self._row(row).terms}
        null = self._row(name).expectation.xreplace(absent)
        error = self._estimate(null) if null != 0 else None
        return None if error is None or error.has(self[name].mean_square) else error

    def effective_df(self, error: Expr) -> Expr:
        """Give Satterthwaite's n' for a linear combination of mean squares (Bliss's Eq. 12).

        A single mean square keeps its own degrees of freedom.
        """
        rows = [row for row in self.values() if row.mean_square in error.free_symbols]
        parts = [(error.diff(row.mean_square) * row.mean_square, row.df) for row in rows]
        if len(parts) == 1:
            return parts[0][1]
        return error**2 / Add(*(part**2 / df for part, df in parts))

    def component(self, name: str) -> Expr | None:
        """Estimate, without bias, the sum of the variances of the random terms that a row tests.

        The result is None if there are none, or if the mean squares cannot separate them.
        """
        variances = [term.variance for term in self._row(name).terms if isinstance(term, Random)]
        return self._estimate(Add(*variances)) if variances else None

    def _row(self, name: str) -> Row:
        if name not in self:
            raise DomainError(unknown("row", name, self))
        return self[name]

    @cached_property
    def _parameters(self) -> list[Symbol]:
        return [_parameter(term) for term in self.model.terms]

    @cached_property
    def _solution(self) -> dict[Symbol, Expr]:
        """Equate each mean square that is free of fixed terms to its expectation, and solve."""
        terms = self.model.terms
        variances = [term.variance for term in terms if isinstance(term, Random)]
        fixed = {term.coefficient for term in terms if isinstance(term, Fixed)}
        equations = [
            row.expectation - row.mean_square
            for row in self.values()
            if not row.expectation.free_symbols & fixed
        ]
        for values in linsolve(equations, variances) if equations else ():
            return dict(zip(variances, values, strict=True))
        return {}

    def _estimate(self, target: Expr) -> Expr | None:
        estimate = S(target).xreplace(self._solution).expand()
        return None if estimate.free_symbols & set(self._parameters) else estimate.together()


def _parameter(term: Fixed | Random) -> Symbol:
    return term.coefficient if isinstance(term, Fixed) else term.variance
