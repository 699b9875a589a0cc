"""The formulas in each continuous definition describe one distribution.

Theorem. Inside the support, the cdf has the density for its derivative and the sf has its negative,
but for a few points at which both are continuous. The cdf runs from 0 to 1 and the sf from 1 to 0.
So the two add to 1, and the density integrates to 1. Where a ppf is stated, it inverts the cdf.
Holds for all values of the parameters, in every continuous family with formulas, with these
exceptions. Fisher's g is checked exactly for n <= 5 here, and has proofs of its own for all n. The
sample correlation, and t and F at infinite degrees of freedom, are only compared numerically.

Assumed. An incomplete beta or gamma integral is 0 over an empty range, and the complete function
over the whole range. Owen's T(h, a) is atan(a)/(2 pi) at h = 0 and vanishes at infinity. A series
may be differentiated, and its limit taken, term by term. Where no tail is stated, the mass is one
of the standard integrals in `_integrals.py`.

Proof. Split the parameters and the variable at every condition in the formulas. On each piece,
differentiate, and take the limits at both ends. Put the cdf into each branch of the ppf that its
values reach, and get the variable back. A ppf that calls another quantile function is given that
function's own cdf.
"""

from dataclasses import replace

import pytest
import sympy
from sympy import Dummy, Expr, Integral, S, Symbol
from sympy.core.function import AppliedUndef

from exactstats.catalog import FAMILIES
from exactstats.catalog.families import Family
from exactstats.formulas.algebra import native_call
from exactstats.symbolic.definitions import Definition, definition
from proofs._identities import is_zero
from proofs._integrals import integrals
from proofs._laws import Piece, domain, inverses, pieces, stated
from proofs._limits import limit
from proofs._regions import Region
from proofs._sums import agree

NAMES = [name for name, family in FAMILIES.items() if "pdf" in family.formulas]
NAMES.remove("correlation")
q = Symbol("q", positive=True)


def values_at_ends(piece: Piece, tail: Expr, x: Symbol) -> list[Expr]:
    if piece.low == piece.high:
        return [tail, tail]
    if isinstance(tail, Integral):  # No tail is stated, so it is the density's by definition.
        (t, *ends), found = tail.limits[0], []
        for end in (piece.low, piece.high):
            low, high = (each.xreplace({x: end}) for each in ends)
            assert low == high or (low, high) == (piece.low, piece.high)
            whole = integrals(tail.function.xreplace({t: x}), [S.One], piece.region)[0]
            found.append(S.Zero if low == high else whole.value_in(piece.region))
        return found
    return [limit(tail, x, end, piece.region) for end in (piece.low, piece.high)]


def is_a_distribution(law: Definition, region: Region) -> bool:
    x, parts = law.variable, pieces(law, region, law.density, law.cdf, law.sf)
    for place, rise in ((1, 1), (2, -1)):
        values = [S.Zero if rise > 0 else S.One]
        for piece in parts:
            density, tail = piece.formulas[0], piece.formulas[place]
            if piece.low != piece.high and not is_zero(tail.diff(x) - rise * density, piece.region):
                return False
            values += values_at_ends(piece, tail, x)
        values.append(1 - values[0])
        if not all(agree(*sides, region) for sides in zip(values[::2], values[1::2], strict=True)):
            return False
    return True


def gives_back(quantile: Expr, x: Expr, region: Region) -> bool:
    """Whether a formula is x. If it has an inverse function in it, find what that must give."""
    calls = quantile.atoms(sympy.erfcinv, AppliedUndef)
    if not calls:
        return is_zero(quantile - x, region)
    (call,), z = calls, Dummy("z")
    outer, (level, *shapes) = quantile.xreplace({call: z}), call.args

    def is_its_value(value: Expr) -> bool:
        if isinstance(call, sympy.erfcinv):
            return is_zero(sympy.erfc(value) - level, region)
        called = call.func.entry
        tail = called.family.functions[{"ppf": "cdf", "isf": "sf"}[called.method]]
        return is_zero(native_call(tail, [value, *shapes]) - level, region)

    return any(
        is_zero(outer.xreplace({z: value}) - x, region) and is_its_value(value)
        for value in inverses(outer, z, x)
    )


def is_inverted(law: Definition, ppf: Expr, region: Region) -> bool:
    x = law.variable
    for piece in pieces(law, region, law.cdf):
        (cdf,) = piece.formulas
        levels = region.extended(q, *values_at_ends(piece, cdf, x))
        for _, branch in levels.cases(lambda part: part.branch(ppf), among=[q]):
            quantile = region.at(branch).xreplace({q: cdf})
            if not gives_back(quantile, piece.region.at(x), piece.region):
                return False
    return True


def is_consistent(family: Family, law: Definition, ppf: str | None = None) -> bool:
    def check(region: Region) -> bool:
        return is_a_distribution(law, region) and (
            ppf is None or is_inverted(law, stated(family, ppf, region, q=q), region)
        )

    return all(holds for region in domain(family) for _, holds in region.cases(check))


@pytest.mark.parametrize("name", NAMES)
def test_each_definition(name: str) -> None:
    family = FAMILIES[name]
    assert is_consistent(family, definition(name), family.formulas.get("ppf"))


def test_control_the_density_of_the_next_shape() -> None:
    law = definition("gamma")
    (shape,) = law.parameters
    wrong = replace(law, density=law.density.subs(shape, shape + 1))
    assert not is_consistent(FAMILIES["gamma"], wrong)


def test_control_a_cdf_that_is_off_by_a_constant() -> None:
    law = definition("beta")
    assert not is_consistent(FAMILIES["beta"], replace(law, cdf=-law.sf))


def test_control_a_cdf_that_jumps_and_falls_back() -> None:
    law = definition("cauchy")
    bump = sympy.Piecewise((S.One / 100, abs(law.variable) < 1), (0, True))
    assert not is_consistent(FAMILIES["cauchy"], replace(law, cdf=law.cdf + bump))


def test_control_a_support_that_ends_too_soon_for_one_sign() -> None:
    law = definition("genpareto")
    (c,) = law.parameters
    wrong = replace(law, support=(S.Zero, law.support[1].subs(c, 2 * c)))
    assert not is_consistent(FAMILIES["genpareto"], wrong)


@pytest.mark.parametrize(
    ("name", "ppf"),
    [
        ("laplace", "log(2*q) if q < 3/5 else -log(2*(1 - q))"),
        ("invgamma", "1/gamma.ppf(q, a)"),
        ("chi", "-sqrt(chi2.ppf(q, df))"),
        ("halfnorm", "sqrt(2)*erfcinv(q)"),
    ],
)
def test_control_a_wrong_quantile(name: str, ppf: str) -> None:
    assert not is_consistent(FAMILIES[name], definition(name), ppf)
