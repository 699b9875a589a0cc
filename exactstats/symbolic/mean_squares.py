"""Expected mean squares of periodic regression, and of one-way, block and Latin-square designs.

Each function states a model and the sums of squares. `quadratic_forms` derives their expectations,
and the `Table` solves those for error terms and variance components.

>>> table = periodic(2)
>>> table["interaction_1"].expectation
k*sigma_a1^2/4 + k*sigma_b1^2/4 + sigma^2
>>> table.error("harmonic_1")
V_interaction_1 - V_residual + V_scatter
"""

from collections import Counter
from collections.abc import Collection, Sequence
from functools import lru_cache

from sympy import Expr, S, Symbol, cos, sin

from exactstats.errors import DomainError, quoted, unknown
from exactstats.symbolic import orthogonality
from exactstats.symbolic._expected_table import Row, Source, Table
from exactstats.symbolic._sizes import checked
from exactstats.symbolic.orthogonality import k
from exactstats.symbolic.quadratic_forms import Contrast, Design, Fixed, Form, Random, by

__all__ = ["Row", "Source", "Table", "blocks", "f", "k", "latin_square", "one_way", "periodic"]

f = Symbol("f", integer=True, positive=True)

_MOST_HARMONICS = 200
_LARGEST_SIZE = 10**9
_GRAND_MEAN = Fixed(Symbol("mu", real=True))


def periodic(
    harmonics: int,
    *,
    pooled: Collection[int] = (),
    trends: int = 0,
    intervals: int | None = None,
    replicates: int | None = None,
) -> Table:
    """Derive Bliss's Table 4, for f replicates of a cycle of k intervals (his Eq. 10 and Table 3).

    The rows are `trend_1`, ... up to the degree `trends`; `replicates`, about that trend;
    `harmonic_1`, ...; `scatter`; `interaction_1`, ...; and `residual`. All that follows is a SymPy
    expression in this module's `k` and `f` and the symbols `table[name].mean_square`:

    >>> table = periodic(2)
    >>> table["residual"].df, table["scatter"].expectation
    ((f - 1)*(k - 5), f*sigma_t^2 + sigma^2)
    >>> error = table.error("harmonic_2")  # F' is the row's mean square over this
    >>> error
    V_interaction_2 - V_residual + V_scatter
    >>> table.effective_df(error).subs({k: 12, f: 5})  # doctest: +ELLIPSIS
    (V_interaction_2 - V_residual + V_scatter)**2/(V_interaction_2**2/8 + V_residual**2/28 + ...)
    >>> table.error("harmonic_2", without=["scatter"])  # that component judged to be 0
    V_interaction_2
    >>> table.component("interaction_2")  # the variances of a2 and of b2, added
    4*(V_interaction_2 - V_residual)/k

    A harmonic in `pooled` is the same in every replicate. It has no row of interaction, and the
    residual gains those degrees of freedom:

    >>> periodic(3, pooled=[3]).error("harmonic_3")
    V_scatter

    As a symbol, k stands for more than 2 * harmonics + 1, and f for more than trends + 1. Give
    `intervals` or `replicates` to put a number in its place; that reaches the smaller sizes too,
    where rows without degrees of freedom are left out. If k is 2 * harmonics or one more, the curve
    passes through every mean and the model has no scatter. If k is 2 * harmonics, the last harmonic
    is a cosine alone, with one degree of freedom:

    >>> table = periodic(2, intervals=4)
    >>> table["harmonic_2"].df, table.error("harmonic_2"), table.component("interaction_2")
    (1, V_interaction_2, None)

    There may be up to 200 harmonics. Tables are cached; the first call takes about 0.03 s for each
    harmonic, and more beyond 30. A row's formulas, apart from its df, do not depend on how many
    other harmonics there are.
    """
    harmonics = checked("harmonics", harmonics, 1, _MOST_HARMONICS, DomainError)
    trends = checked("trends", trends, 0, _MOST_HARMONICS, DomainError)
    for order in pooled:
        if order not in range(1, harmonics + 1):
            raise DomainError(f"pooled must hold harmonics 1 to {harmonics}, not {quoted(order)}")
    return _periodic(
        harmonics,
        frozenset(pooled),
        trends,
        _size("intervals", intervals, 2 * harmonics, k),
        _size("replicates", replicates, trends + 1, f),
    )


def one_way(*, random: Collection[str] = ()) -> Table:
    """Derive the rows `treatments` and `residual`, for k treatments of f units each.

    A factor is fixed unless `random` names it. Fixed effects add to 0, and the square of their
    symbol is their sum of squares over their degrees of freedom.

    >>> one_way(random=["treatments"]).component("treatments")
    (-V_residual + V_treatments)/f
    """
    return _additive(Design({"treatments": k, "units": f}), ["treatments"], random)


def blocks(*, random: Collection[str] = ("blocks",)) -> Table:
    """Derive `blocks`, `treatments` and `residual`, for k treatments once in each of f blocks."""
    return _additive(Design({"blocks": f, "treatments": k}), ["blocks", "treatments"], random)


def latin_square(*, random: Collection[str] = ("rows", "columns")) -> Table:
    """Derive `rows`, `columns`, `treatments` and `residual`, for any k by k Latin square."""
    factors = ["rows", "columns", "treatments"]
    return _additive(Design(dict.fromkeys(factors, k), strength=2), factors, random)


@lru_cache(maxsize=64)
def _periodic(harmonics: int, pooled: frozenset[int], trends: int, size: Expr, f: Expr) -> Table:
    design = Design({"replicate": f, "interval": size})
    slopes, curve, interactions = [], [], []
    for degree in range(1, trends + 1):
        # Orthonormal polynomials, at whatever spacing the replicates have.
        x = Contrast("replicate", f"x{degree}", S.One)
        slope = Fixed(Symbol(f"gamma_{degree}", real=True), x)
        slopes.append(Source(f"trend_{degree}", {by(along=x): 1}, [slope]))
    for order in range(1, harmonics + 1):
        fixed, random = [], []
        for wave, name, greek, latin in ((cos, "u", "alpha", "a"), (sin, "v", "beta", "b")):
            if norm := _norm(wave, size == 2 * order).subs(k, size):
                x = Contrast("interval", f"{name}{order}", norm)
                fixed.append(Fixed(Symbol(f"{greek}_{order}", real=True), x))
                random.append(Random(_variance(f"_{latin}{order}"), by("replicate", along=x)))
        curve.append(Source(f"harmonic_{order}", {by(along=x): 1 for _, x in fixed}, fixed))
        if order not in pooled:
            form = _less({columns: 1 for _, columns in random}, curve[-1:])
            interactions.append(Source(f"interaction_{order}", form, random))
    between = _less({by("replicate"): 1, by(): -1}, slopes)
    scatter = _less({by("interval"): 1, by(): -1}, curve)
    about_curve = [Random(_variance("_t"), by("interval"))] if design.trace(scatter) else []
    sources = [
        *slopes,
        Source("replicates", between, [Random(_variance("_r"), by("replicate"))]),
        *curve,
        Source("scatter", scatter, about_curve),
        *interactions,
    ]
    return _with_residual(design, sources)


def _additive(design: Design, factors: Sequence[str], random: Collection[str]) -> Table:
    for factor in random:
        if factor not in factors:
            raise DomainError(unknown("factor", factor, factors))
    sources = []
    for factor in factors:
        effects = Contrast(factor, factor, design.levels[factor] - 1)
        term = (
            Random(_variance(f"_{factor[0]}"), by(factor))
            if factor in random
            else Fixed(Symbol(f"theta_{factor[0]}", nonnegative=True), effects)
        )
        sources.append(Source(factor, {by(factor): 1, by(): -1}, [term]))
    return _with_residual(design, sources)


def _with_residual(design: Design, sources: Sequence[Source]) -> Table:
    """Add the error of a single observation, and the row that is found by difference."""
    units = by(*design.levels)
    residual = Source(
        "residual", _less({units: 1, by(): -1}, sources), [Random(_variance(), units)]
    )
    return Table(design, [*sources, residual], [_GRAND_MEAN])


def _less(form: Form, sources: Sequence[Source]) -> Form:
    rest = Counter(form)
    for source in sources:
        rest.subtract(source.form)
    return {columns: times for columns, times in rest.items() if times}


@lru_cache
def _norm(wave: orthogonality.Wave, alternating: bool) -> Expr:
    return orthogonality.alternating_norm(wave) if alternating else orthogonality.norm(wave)


def _variance(subscript: str = "") -> Symbol:
    return Symbol(f"sigma{subscript}^2", nonnegative=True)


def _size(name: str, value: int | None, low: int, symbol: Symbol) -> Expr:
    return symbol if value is None else S(checked(name, value, low, _LARGEST_SIZE, DomainError))
