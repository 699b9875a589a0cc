"""The total sum of squares splits into parts between and within groups (Jurkevich's Eq. 3-3).

Theorem. For any values with positive weights, in groups that are not empty, `sums_of_squares` gives
the weighted sums of squares of the group means about the grand mean, of the values about their
group means, and of the values about the grand mean; and the first two add up to the third. Holds
for all numbers and sizes of groups.

Proof. A group enters only by its sums of w, w y and w y², since the sum of w (y - c)² is linear in
those. In each group the sum about any c is that about the group's mean, plus its mass times the
squared distance of that mean from c. Put the grand mean for c and add over the groups. That
`sums_of_squares` gives the three totals follows by induction: it does for one group, and each
changes by the right amount when a further group joins a pool of any others.
"""

from sympy import Poly, symbols

from exactstats.symbolic.periods import sums_of_squares
from proofs._algebra import equal

y, c = symbols("y c", real=True)
masses = symbols("W1 W2", positive=True)
totals, squares = symbols("S1 S2", real=True), symbols("Q1 Q2", real=True)


def about(centre, group):
    """The sum of w (y - centre)² over a group."""
    sums = squares[group], totals[group], masses[group]
    factors = Poly((y - c) ** 2, y).all_coeffs()
    return sum(a * b for a, b in zip(factors, sums, strict=True)).subs(c, centre)


def splits(times):
    mean = totals[0] / masses[0]
    return equal(about(c, 0), about(mean, 0) + times * (mean - c) ** 2)


def test_one_group_about_any_point():
    assert splits(masses[0])
    between, within, total = sums_of_squares(masses[:1], totals[:1], squares[0])
    assert equal(between, 0)
    assert equal(within, about(totals[0] / masses[0], 0))
    assert equal(total, within)


def are_the_sums(between, within, total):
    grand, means = sum(totals) / sum(masses), [totals[i] / masses[i] for i in (0, 1)]
    return (
        equal(between, sum(masses[i] * (means[i] - grand) ** 2 for i in (0, 1)))
        and equal(within, about(means[0], 0) + about(means[1], 1))
        and equal(total, about(grand, 0) + about(grand, 1))
        and equal(between + within, total)
    )


def test_a_group_joins_a_pool():
    assert are_the_sums(*sums_of_squares(masses, totals, sum(squares)))


def test_the_sum_between_the_groups_of_a_pool_carries_over():
    mass, total, all_squares = symbols("W3 S3 Q", positive=True)
    three = sums_of_squares([*masses, mass], [*totals, total], all_squares)[0]
    pooled = sums_of_squares([sum(masses), mass], [sum(totals), total], all_squares)[0]
    assert equal(three, sums_of_squares(masses, totals, all_squares)[0] + pooled)


def test_control_a_group_mean_counted_once():
    assert not splits(1)


def test_control_groups_taken_to_be_of_one_mass():
    assert not are_the_sums(*sums_of_squares([sum(masses) / 2] * 2, totals, sum(squares)))
