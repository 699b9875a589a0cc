"""The split of a harmonic's interaction between amplitude and phase (Table 3, rows 10 and 11).

Theorem. Let replicate i have the semi-amplitude A_i, and a phase d_i later than that of the average
curve, of semi-amplitude A. Then `amplitude_part` is Bliss's row 10, with the root over both
squares. It and `phase_part` add up to the interaction, and `phase_part` is k A times the sum of A_i
(1 - cos d_i). So neither is negative, and if A > 0 the second is 0 just when no replicate with a
wave differs in phase. Holds for all f and k, for a complete harmonic.

Proof. A replicate's sums of products with the two waves are k/2 times its coefficients, by
`orthogonality.py`. The average curve's coefficients are the means of those, so along its own phase
the A_i cos d_i add up to f A. Every formula is then linear in the sums of 1, A_i and A_i^2.
"""

from sympy import Expr, IndexedBase, Poly, Sum, cos, sin, sqrt, symbols, trigsimp

from exactstats.symbolic.orthogonality import norm
from exactstats.symbolic.periodic import A, A_i, amplitude_part, f, i, k, phase_part
from proofs._algebra import equal

first, second, phase = symbols("first second phase", positive=True)
own, later = A_i[i], IndexedBase("d", real=True)[i]
SUMS = {(0, 0): f, (1, 0): first, (2, 0): second, (1, 1): f * A}


def over_replicates(term: Expr) -> Expr:
    return sum(factor * SUMS[powers] for powers, factor in Poly(term, own, cos(later)).terms())


def summed(formula: Expr) -> Expr:
    assert {total.limits for total in formula.atoms(Sum)} == {((i, 0, f - 1),)}
    return formula.xreplace({s: over_replicates(s.function) for s in formula.atoms(Sum)})


def squared_products(amplitude: Expr, angle: Expr) -> Expr:
    return trigsimp(sum((norm(wave) * amplitude * wave(angle)) ** 2 for wave in (cos, sin)))


EACH = squared_products(own, phase + later)
S2 = squared_products(f * A, phase) / (f * k / 2)
S5 = over_replicates(EACH) / (k / 2) - S2


def is_row_10(claimed: Expr) -> bool:
    roots = over_replicates(sqrt(EACH))
    return equal(claimed, 2 * S2 + S5 - 2 * sqrt(S2) * roots / sqrt(f * k / 2))


def test_the_amplitude_part_is_row_10() -> None:
    assert is_row_10(summed(amplitude_part()))


def test_the_phase_part_is_the_rest() -> None:
    assert equal(summed(amplitude_part() + phase_part()), S5)
    assert equal(summed(phase_part()), k * A * over_replicates(own * (1 - cos(later))))


def test_control_deviations_from_the_mean_amplitude() -> None:
    assert not is_row_10(summed(amplitude_part()).subs(A, first / f))
