"""The chi-squared tests of a probit assay."""

from collections.abc import Mapping

from flint import arb, fmpq

from exactstats.analyses.linear.exact import probability
from exactstats.analyses.probit import Assay, Group, reduced_df
from exactstats.analyses.probit.exact.doses import Scale
from exactstats.analyses.probit.exact.lines import Line, Lines, deviance, proportions
from exactstats.analyses.probit.exact.natural import shared_information
from exactstats.analyses.probit.result import Departure
from exactstats.errors import PrecisionError
from exactstats.proved.figures import Figure, Rounder, Undecided
from exactstats.proved.precision import working
from exactstats.proved.quantity import ZERO
from exactstats.proved.reals import Scalar, ball, known_sign, total


def sparse_lots(fit: Lines, least: fmpq) -> int:
    """Count the lots that expect fewer than `least` responses or failures. A tie is not fewer."""
    count = 0
    for group, own in [*((line.group, line.weighing.chances) for line in fit.lines), *fit.undosed]:
        for lot, chances in zip(group.lots, own, strict=True):
            sides = {known_sign(lot.trials * chance - least) for chance in chances}
            if None in sides and -1 not in sides:
                raise PrecisionError(
                    "an expected count cannot be told from min_expected; change that a little"
                )
            count += -1 in sides
    return count


def departures(
    assay: Assay,
    fit: Lines,
    own: Mapping[Group, Lines],
    scale: Scale,
    rounded: Rounder,
    sparse: int,
    at_maximum: bool,
) -> dict[str, Departure[Figure]]:
    """Measure the departure from parallel lines, and split it if there are slopes to compare."""

    def departure(df: int, pearson: Scalar, deviance: Scalar | None) -> Departure[Figure]:
        return Departure(
            df=df,
            chi_squared=rounded(pearson),
            p_value=p_value(pearson, df, rounded),
            deviance=rounded(deviance) if at_maximum else None,
            deviance_p_value=p_value(deviance, df, rounded) if at_maximum else None,
        )

    pearson, whole = fit.pearson, fit.deviance if at_maximum else ZERO
    found = {"fit": departure(reduced_df(assay.df, sparse), pearson, whole)}
    if assay.parallelism_df < 1:
        return found
    linear_df = assay.df - assay.parallelism_df
    if fit.controls:
        taken = ZERO if fit.parallel else _turning_with_natural(fit) if linear_df else pearson
        return found | {
            "parallelism": departure(assay.parallelism_df, taken, None),
            "linearity": departure(reduced_df(linear_df, sparse), pearson - taken, None),
        }
    slopes: Scalar = ZERO
    curvature, left = pearson, whole
    if not fit.parallel:
        parts = [_turning(line, scale) for line in fit.lines]
        slopes = total(parts)
        curvature = total(
            ZERO if part is line.pearson else line.pearson - part
            for line, part in zip(fit.lines, parts, strict=True)
        )
        # A group with no slope of its own is fitted, in the limit, at the proportion of each dose.
        left = total(
            own[g].lines[0].deviance if g in own else deviance(g, proportions(g))
            for g in assay.fitted
            if at_maximum
        )
    return found | {
        "parallelism": departure(assay.parallelism_df, slopes, whole - left),
        "linearity": departure(reduced_df(linear_df, sparse), curvature, left),
    }


def _turning(line: Line, scale: Scale) -> Scalar:
    """The part of a group's chi-squared that a slope of its own would take: the score test."""
    group = line.group
    if not group.sloped:
        return ZERO
    # If the lots at each dose agree, the working residuals are in line at two doses, and at three
    # symmetric ones.
    agree = len({(dose, fmpq(r, n)) for dose, r, n in group.lots}) == len(group.doses)
    symmetric = line.weighing is line and scale.is_symmetric(group)
    if agree and len(group.doses) <= (3 if symmetric else 2):
        return line.pearson
    return line.information.score**2 / line.information.spread


def _turning_with_natural(fit: Lines) -> Scalar:
    """The score test of separate slopes, when the natural response is fitted again with them."""
    shared = shared_information(fit)
    own = [
        (line.information.score, line.information.spread, turn)
        for line, turn in zip(fit.lines, shared.turns, strict=True)
        if line.group.sloped
    ]
    pull = total(score * turn / spread for score, spread, turn in own)
    left = shared.rest - total(turn * turn / spread for _, spread, turn in own)
    return total(score * score / spread for score, spread, _ in own) + pull * pull / left


def p_value(statistic: Scalar | None, df: int, rounded: Rounder) -> Figure | None:
    if statistic is None or not df:
        return None
    with working(128):
        # One response far out in a tail can give a statistic too long to write out as a fraction.
        if ball(statistic) > arb(10) ** 300:
            return Undecided("0", "1e-300")
    return rounded.probability(probability("chi2", [df], statistic))
