"""Walker's distribution of the largest of n squared amplitudes.

Theorem. The largest of n independent variables with Schuster's distribution exceeds x > 0 with
chance `walker_tail()`, which is the `sf` of `definition("walker")`. Holds for all n >= 1.

Proof. Induction on n. The largest of n + 1 exceeds x if the largest of the first n does, or if it
does not and the last one does.
"""

from sympy import Expr

from exactstats.symbolic.definitions import definition
from exactstats.symbolic.fisher_g import n, schuster_tail, walker_tail
from proofs._algebra import equal


def is_the_tail_of_the_largest(tail: Expr) -> bool:
    one = schuster_tail()
    return equal(tail.subs(n, 1), one) and equal(tail.subs(n, n + 1), tail + (1 - tail) * one)


def test_the_tail_for_all_n() -> None:
    assert is_the_tail_of_the_largest(walker_tail())
    assert equal(definition("walker").sf, walker_tail())


def test_control_n_times_schusters_tail() -> None:
    assert not is_the_tail_of_the_largest(n * schuster_tail())
