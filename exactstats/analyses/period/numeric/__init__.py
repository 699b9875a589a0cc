"""The search for a period in unevenly spaced data, in float64."""

from dataclasses import replace

from exactstats.analyses import period as front
from exactstats.analyses.harmonic_fit.numeric import described
from exactstats.analyses.harmonic_fit.numeric.waves import Waves
from exactstats.analyses.harmonic_fit.result import HarmonicFit
from exactstats.analyses.inputs.numeric.timed import standardised
from exactstats.analyses.inputs.timed import Timed
from exactstats.analyses.numeric import AS_WRITTEN, in_float64
from exactstats.analyses.period import Plan
from exactstats.analyses.period.numeric.aliases import Aliases
from exactstats.analyses.period.numeric.grid import chosen_grid, surveyed
from exactstats.analyses.period.numeric.methods import Grouped, Harmonic, Method
from exactstats.analyses.period.numeric.noise import capped, estimated
from exactstats.analyses.period.numeric.permutations import significance
from exactstats.analyses.period.numeric.ranking import Ranked, Ranker, Ranking
from exactstats.analyses.period.numeric.shapes import SLACK, excess
from exactstats.analyses.period.numeric.trials import Trial
from exactstats.analyses.period.result import DECISIVE, Candidate, PeriodSearch, Rival, Scan
from exactstats.analyses.phase_groups.numeric import grouped
from exactstats.analyses.phase_groups.result import PhaseGroups
from exactstats.analyses.result import Caution
from exactstats.errors import DomainError, PrecisionError


@in_float64(front.plan, AS_WRITTEN)
def period(plan: Plan) -> PeriodSearch[float]:
    """This is the float64 layer, which proves nothing.

    >>> round(period(range(21), [1, 2, 4, 8, 5, 3, 2] * 3, permutations=0).period, 9)
    7.0
    """
    return searched(plan)


_PEAKS = 30
_MOST_PAIRS = 2e10


def searched(plan: Plan) -> PeriodSearch[float]:
    """The whole search. The exact layer proves what this finds."""
    data, count, seed, wanted = plan.data, plan.candidates, plan.seed, plan.permutations
    sample = standardised(data)
    method: Method = (
        Grouped(sample, plan.groups[0], plan.groups)
        if plan.groups
        else Harmonic(sample, plan.harmonics, plan.max_harmonics)
    )
    grid = chosen_grid(sample, plan.min_period, plan.max_period, method.density)
    if isinstance(method, Grouped) and grid.size * len(sample) > _MOST_PAIRS:
        raise PrecisionError(
            f"{grid.size:,} frequencies at {len(sample):,} points are past the grouping method's "
            f"limit of {_MOST_PAIRS:g} in their product; raise min_period, or use the harmonic one"
        )
    scanner = replace(method, sample=capped(sample))
    survey = surveyed(grid, scanner.scan, _PEAKS + count)
    noise, aliases = estimated(scanner, survey.peaks), Aliases(sample, data.unit)

    def reported(trial: Trial) -> float | None:
        fit = method.finished(trial)
        return float(fit.cycles[0]) if isinstance(fit, Waves) else fit and sample.span / fit

    judge = replace(method, sample=noise.sample)
    judge = replace(judge, stated=sample) if isinstance(judge, Harmonic) else judge
    ranker = Ranker(judge, grid, aliases, noise.effective, reported)
    ranking = ranker.ranking(survey.peaks, count)
    shortest, longest = sample.span / grid.high, sample.span / grid.low
    # At the Nyquist limit the fit is always singular. That is an end of the range, and gets a note.
    if (singular := ranking.singular) and all(
        singular.criterion + DECISIVE <= each.trial.criterion and singular.cycles < grid.high - 0.5
        for each in ranking.listed
    ):
        raise DomainError(
            f"the fit is best near the period {sample.span / singular.cycles:.6g}, but has no "
            "proper minimum there; try fewer harmonics, or the other method"
        )
    if not ranking.listed:
        raise DomainError(
            f"the residual sum has no minimum between the periods {shortest:g} and {longest:g}; "
            "the data may have a trend, a period outside these, or too few distinct times"
        )
    first, candidates, best = ranking.listed[0], [], None
    for ranked in ranking.listed:
        details = _details(method, data, ranked.trial)
        candidates.append(_candidate(ranked, details, first.trial, aliases, sample.span))
        best = best or details
    unseen = isinstance(fit := method.finished(first.trial), Waves) and excess(fit) > 2 * SLACK
    whole = first.trial.cycles >= 1 and not unseen
    others = [*(rival for _, rival in first.rivals), ranking.runner_up, ranking.stray]
    return PeriodSearch(
        method=plan.method,
        count=len(sample),
        unit=data.unit,
        period=candidates[0].period,
        standard_error=candidates[0].standard_error,
        decided=whole and all(o.criterion - first.trial.criterion >= DECISIVE for o in others if o),
        candidates=tuple(candidates),
        effective_count=noise.effective,
        excess_variance=noise.excess,
        significance=None if wanted == 0 else significance(scanner, grid, wanted, seed),
        notes=(*_unneeded_double(candidates[0], longest), *_notes(ranking, sample.span, unseen)),
        scan=Scan(
            min_period=shortest,
            max_period=longest,
            frequencies=grid.size,
            harmonics=method.harmonics if isinstance(method, Harmonic) else None,
            groups=method.groups if isinstance(method, Grouped) else None,
            periods=tuple((sample.span / survey.cycles[::-1]).tolist()),
            explained=tuple(survey.shares[::-1].tolist()),
        ),
        fit=best if isinstance(best, HarmonicFit) else None,
        grouping=best if isinstance(best, PhaseGroups) else None,
    )


def _details(method: Method, data: Timed, trial: Trial) -> HarmonicFit[float] | PhaseGroups[float]:
    finished = method.finished(trial)
    if isinstance(finished, Waves):
        return described(finished, data)
    assert finished
    assert trial.groups
    return grouped(method.sample, data, finished, trial.groups)


def _candidate(
    ranked: Ranked,
    details: HarmonicFit[float] | PhaseGroups[float],
    first: Trial,
    aliases: Aliases,
    span: float,
) -> Candidate[float]:
    trial, rivals = ranked.trial, []
    for relation, rival in ranked.rivals:
        margin = rival.criterion - trial.criterion
        verdict = "undecided" if abs(margin) < DECISIVE else "worse" if margin > 0 else "better"
        rivals.append(
            Rival(relation=relation, period=span / rival.cycles, margin=margin, verdict=verdict)
        )
    if isinstance(details, HarmonicFit):
        error, explained = details.components[0].standard_error, details.r_squared
    else:
        error, explained = None, details.explained
    return Candidate(
        period=details.period,
        standard_error=error,
        explained=explained,
        harmonics=trial.harmonics,
        groups=trial.groups,
        margin=max(trial.criterion - first.criterion, 0.0),
        relation=None if trial is first else aliases.relation(trial.cycles, first.cycles),
        rivals=tuple(rivals),
    )


def _unneeded_double(first: Candidate[float], longest: float) -> tuple[str, ...]:
    """A curve that repeats after P does so after 2P too, so no margin can refute the double."""
    close = any(r.relation in ("half", "double") and r.verdict != "worse" for r in first.rivals)
    if close or 2 * first.period > longest:
        return ()
    return (
        f"Twice this period, {2 * first.period:.6g}, fits as well, but with more parameters: "
        "alternate cycles are not seen to differ. If the true cycle has two similar halves, as an "
        "eclipsing binary's can, the period is the double.",
    )


def _notes(ranking: Ranking, span: float, unseen: bool) -> tuple[str, ...]:
    first, stray, notes = ranking.listed[0].trial, ranking.stray, list[str]()
    if first.cycles < 1:
        notes.append(
            Caution("The data cover less than one cycle of this period: it may be only a trend.")
        )
    if unseen:
        notes.append(
            Caution(
                "Much of this cycle was never observed, and there the fitted curve leaves the "
                "range of the data: its amplitude and extremes are extrapolated."
            )
        )
    if stray and stray.criterion - first.criterion < DECISIVE:
        notes.append(
            Caution(
                f"The fit is as good or better near the period {span / stray.cycles:.6g}, where it "
                "has no minimum within the periods searched."
            )
        )
    return tuple(notes)
