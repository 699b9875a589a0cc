"""Proved reals that know the identities among cosines of rational parts of a turn.

The cosine of m/N of a turn is (z**m + z**-m)/2, where z is a primitive Nth root of unity. Modulo
the cyclotomic polynomial, a polynomial in z has one spelling, so a zero or a rational shows itself.
That algebra is done only for a number whose enclosure leaves the question open, and only as far as
is quick. Every step is an identity, so giving up can leave a figure undecided but never wrong.

>>> side(total(cosine(fmpq(t, 7)) for t in range(7)))
0
>>> over(sine(fmpq(2, 7)), times(sine(fmpq(1, 7)), cosine(fmpq(1, 7)))).rational()
2
"""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import lru_cache
from typing import Any, TypeAlias

from flint import arb, fmpq, fmpq_poly, fmpz, fmpz_poly

from exactstats.errors import PrecisionError
from exactstats.exact.forms import Form, TooLong
from exactstats.exact.precision import SPARE_BITS, working
from exactstats.exact.quantity import HALF, ONE, ZERO
from exactstats.exact.reals import Operand, Real, Scalar, known_sign, scalar, total

_Rest: TypeAlias = tuple[int, frozenset[tuple[Hashable, int]]]
"""What multiplies a number of the field in one term of a form: a root, and other atoms."""

_PLAIN: _Rest = (1, frozenset())
_RATIONAL = {(0, 1): ONE, (1, 6): HALF, (1, 4): ZERO}
_ROOTS = {2: 8, 3: 12}  # The root of 2 is twice the cosine of an eighth of a turn.
_MAX_ORDER = 40_000
_MAX_WORK = 5_000_000
_MAX_INVERSION = 20_000_000
_SHORT_PRODUCT = 16


def cosine(turn: fmpq) -> Scalar:
    folded = abs(turn - (turn + HALF).floor())
    factor, folded = (ONE, folded) if 4 * folded <= 1 else (-ONE, HALF - folded)
    key = int(folded.p), int(folded.q)
    if key in _RATIONAL:
        return factor * _RATIONAL[key]
    return Real(
        lambda: factor * arb.cos_pi_fmpq(2 * folded),
        (),
        lambda: Form.atom(("turn", *key)).scaled(factor),
    )


def sine(turn: fmpq) -> Scalar:
    return cosine(turn - fmpq(1, 4))


def reduced(value: Scalar) -> Scalar:
    """The same number, with a form in which the identities have been used."""
    return value if isinstance(value, fmpq) else Real(lambda x: x, (value,), _reduced)


def inner(left: Iterable[Operand], right: Iterable[Operand]) -> Scalar:
    """The sum of the products of two sequences, multiplied in the field."""
    constant, operands = ZERO, []
    for a, b in zip(map(scalar, left), map(scalar, right), strict=True):
        if isinstance(a, fmpq) and isinstance(b, fmpq):
            constant += a * b
        elif (isinstance(a, Real) or a) and (isinstance(b, Real) or b):
            operands += [a, b]
    return Real(_inner_of_balls, [constant, *operands], _inner_of_forms) if operands else constant


def times(left: Operand, right: Operand) -> Scalar:
    return inner([left], [right])


def over(dividend: Scalar, divisor: Scalar) -> Scalar:
    """Divide by a number that is not 0."""
    if isinstance(divisor, fmpq):
        return dividend / divisor
    if isinstance(dividend, fmpq) and not dividend:
        return ZERO

    def rule(above: Form, below: Form) -> Form | None:
        return _quotient(above, below) if known_sign(divisor) else None

    return Real(lambda a, b: a / b, (dividend, divisor), rule)


def side(value: Scalar) -> int | None:
    """The sign, or None if it cannot be proved."""
    return known_sign(reduced(value))


def sign(value: Scalar) -> int:
    if (found := side(value)) is None:
        raise PrecisionError("the analysis turns on a figure that cannot be told from 0")
    return found


def settled(value: Scalar) -> Scalar:
    """Replace a proved zero by the rational, so that all that follows from it is exact at once."""
    return ZERO if side(value) == 0 else value


def floor(value: Scalar) -> int | None:
    """The whole part, or None if it cannot be proved."""
    if isinstance(value, fmpq):
        return int(value.floor())
    bits = 64
    while bits <= SPARE_BITS:
        with working(bits):
            enclosure = value.ball()
        if enclosure.is_finite() and enclosure.rad() < 0.25:
            nearest = int((enclosure.mid().fmpq() + HALF).floor())
            above = side(value - nearest)
            return None if above is None else nearest - (above < 0)
        bits *= 4
    return None


def evaluated(formula: Callable[..., Any], *arguments: Scalar) -> Scalar:
    """Call a compiled rational formula with its products and quotients taken in the field."""
    return _value(formula(*map(_Element, arguments)))


class _Element:
    def __init__(self, value: Scalar) -> None:
        self.value = value

    def __add__(self, other: Any) -> "_Element":
        return _Element(total([self.value, _value(other)]))

    def __mul__(self, other: Any) -> "_Element":
        return _Element(times(self.value, _value(other)))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "_Element":
        return _Element(-self.value)

    def __sub__(self, other: Any) -> "_Element":
        return self + -_value(other)

    def __rsub__(self, other: Any) -> "_Element":
        return -self + _value(other)

    def __truediv__(self, other: Any) -> "_Element":
        return _Element(over(self.value, _value(other)))

    def __rtruediv__(self, other: Any) -> "_Element":
        return _Element(_value(other)) / self

    def __pow__(self, exponent: fmpz) -> "_Element":
        power = math.prod([self] * abs(int(exponent)), start=_Element(ONE))
        return power if exponent > 0 else 1 / power


def _value(item: Any) -> Scalar:
    return item.value if isinstance(item, _Element) else scalar(item)


def _inner_of_balls(constant: arb, *balls: arb) -> arb:
    return sum(map(arb.__mul__, balls[::2], balls[1::2]), constant)


def _inner_of_forms(constant: Form, *forms: Form) -> Form:
    order, work = _order(forms), 0
    parts = [constant]
    sums: defaultdict[_Rest, fmpq_poly] = defaultdict(fmpq_poly)
    for a, b in zip(forms[::2], forms[1::2], strict=True):
        size = len(a.terms) * len(b.terms)
        if order is None or size <= max(_SHORT_PRODUCT, len(a.terms), len(b.terms)):
            if (work := work + 10 * size) > _MAX_WORK:
                raise TooLong
            parts.append(a * b)
            continue
        left, right = _polynomials(a, order), _polynomials(b, order)
        if (work := work + len(left) * len(right) * (30 + order // 8)) > _MAX_WORK:
            raise TooLong
        for one, p in left.items():
            for other, q in right.items():
                ((rest, factor),) = (Form([(one, ONE)]) * Form([(other, ONE)])).terms.items()
                sums[rest] += p * q * factor
    if order is not None:
        parts.append(_form(sums, order))
    return _reduced(Form.total(parts))


def _quotient(above: Form, below: Form) -> Form:
    order = _order([above, below])
    if order is None:
        return above.over(below)
    top, bottom = _polynomials(above, order), _polynomials(below, order)
    above, below = _form(top, order), _form(bottom, order)
    if below.rational() is None and bottom.keys() == {_PLAIN}:
        modulus = _modulus(order)
        divisor = bottom[_PLAIN] % modulus
        if modulus.degree() ** 2 * (divisor.numer().height_bits() + 8) <= _MAX_INVERSION:
            # The modulus is irreducible, so the greatest common divisor is 1.
            _, inverse, _ = divisor.xgcd(modulus)
            return _form({rest: p * inverse for rest, p in top.items()}, order)
    return above.over(below)


def _reduced(form: Form) -> Form:
    order = _order([form])
    try:
        return form if order is None else _form(_polynomials(form, order), order)
    except TooLong:
        return form


def _turn(atom: Hashable, power: int) -> tuple[int, int] | None:
    match atom:
        case ("turn", int(top), int(bottom)) if power > 0:
            return top, bottom
    return None


def _order(forms: Sequence[Form]) -> int | None:
    """The order of a root of unity that serves these forms. None if none is needed or practical."""
    order = roots = 1
    for inside, powers in {term for form in forms for term in form.terms}:
        roots = math.lcm(roots, *(part for base, part in _ROOTS.items() if inside % base == 0))
        for atom, power in powers:
            if (turn := _turn(atom, power)) and (order := math.lcm(order, turn[1])) > _MAX_ORDER:
                return None
    return math.lcm(order, roots) if order > 1 else None


def _polynomials(form: Form, order: int) -> dict[_Rest, fmpq_poly]:
    gathered: dict[_Rest, list[fmpq]] = {}
    for (inside, powers), factor in form.terms.items():
        steps, others = [], []
        for base, part in _ROOTS.items():
            if inside % base == 0:
                inside, factor = inside // base, 2 * factor
                steps.append(order // part)
        for atom, power in powers:
            if turn := _turn(atom, power):
                steps += [turn[0] * order // turn[1]] * power
            else:
                others.append((atom, power))
        rest = inside, frozenset(others)
        if len(steps) > 10 or len(gathered) * order > _MAX_WORK:
            raise TooLong
        exponents, share = [0], factor / 2 ** len(steps)
        for step in steps:
            exponents = [exponent + way for exponent in exponents for way in (step, -step)]
        if rest not in gathered:
            gathered[rest] = [ZERO] * order
        for exponent in exponents:
            gathered[rest][exponent % order] += share
    return {rest: fmpq_poly(coefficients) for rest, coefficients in gathered.items()}


def _form(polynomials: dict[_Rest, fmpq_poly], order: int) -> Form:
    """Each polynomial stands for a real number, so each power of z may give way to its cosine."""
    terms: list[tuple[_Rest, fmpq]] = []
    for (inside, powers), polynomial in polynomials.items():
        for exponent, factor in enumerate((polynomial % _modulus(order)).coeffs()):
            if factor:
                common = math.gcd(exponent, order)
                atom = ("turn", exponent // common, order // common)
                terms.append(((inside, _with(powers, atom) if exponent else powers), factor))
    return Form(terms)


def _with(
    powers: frozenset[tuple[Hashable, int]], atom: Hashable
) -> frozenset[tuple[Hashable, int]]:
    merged = dict(powers)
    merged[atom] = merged.get(atom, 0) + 1
    return frozenset(item for item in merged.items() if item[1])


@lru_cache(maxsize=16)
def _modulus(order: int) -> fmpq_poly:
    return fmpq_poly(fmpz_poly.cyclotomic(order))
