"""What each of Bliss's examples has: a table of data with totals, an equation, and an analysis."""

from collections.abc import Sequence
from typing import Any

from flint import arb

from exactstats import exact
from exactstats.papers import dataset
from exactstats.papers.amounts import DIGITS, Amount, amount, pi, total
from exactstats.papers.bliss.workform import Workform, length
from exactstats.papers.ledger import Ledger, columns

ROWS = {
    "harmonic_1": "2",
    "harmonic_2": "3",
    "harmonic_3": "3'",
    "scatter": "4",
    "interaction_1": "5",
    "interaction_2": "6",
    "residual": "7",
    "total": "8",
    "amplitude_1": "10",
    "phase_1": "11",
    "amplitude_2": "12",
    "phase_2": "13",
}


class Example:
    """A data set of replicate, time and, last, response; analysed by `periodic`, and by hand."""

    def __init__(self, name: str, **options: Any) -> None:
        self.data = columns(dataset(f"bliss_{name}"))
        self.replicates, self.times, *_, self.values = self.data.values()
        prefix = "hour " * ("hour" in self.data)
        self.labels = [prefix + time for time in dict.fromkeys(self.times)]
        self.result: Any = exact.periodic(
            self.values,
            time=self.times,
            replicate=self.replicates,
            period=len(self.labels),
            digits=DIGITS,
            **options,
        )
        self.form = Workform(self.values, len(self.labels))

    def enter_totals(self, page: Ledger, values: Sequence[str] | None = None) -> list[Amount]:
        """Enter the margins of the table of data, and give the mean at each time."""
        factors = {"time": self.labels * self.form.f, "replicate": self.replicates}
        table: Any = exact.anova(values or self.values, factors, digits=DIGITS)
        for mean in table.means:
            page.enter(f"total of {mean.level}", amount(mean.mean) * mean.count)
        by_time = {mean.level: amount(mean.mean) for mean in table.means if mean.term == "time"}
        page.enter("total of all", total(by_time.values()) * self.form.f)
        return [by_time[label] for label in self.labels]

    def enter_equation(self, page: Ledger, form: Workform | None = None, offset: str = "0") -> None:
        page.enter("a0", amount(self.result.curve.mean) + offset)
        for wave in self.result.curve.waves:
            cosine, sine = (form or self.form).coefficients(wave.harmonic)
            page.enter(f"a{wave.harmonic}", wave.cosine, cosine)
            page.enter(f"b{wave.harmonic}", wave.sine, sine)

    def enter_phase(self, page: Ledger) -> None:
        """The first harmonic's amplitude and phase, for a sine coefficient above 0."""
        wave, k = self.result.curve.waves[0], self.form.k
        pairs = [page["a1"], page["b1"]], self.form.coefficients(1)
        page.enter("semi-amplitude", wave.semi_amplitude, *map(length, pairs))
        page.enter("range", amount(wave.semi_amplitude) * 2, *(length(p) * 2 for p in pairs))
        tangent = (amount(wave.sine) / amount(wave.cosine)).through(abs)
        page.enter("tangent", tangent, *((b / a).through(abs) for a, b in reversed(pairs)))
        angle = page["tangent"].through(arb.atan)
        page.enter("phase", wave.phase, angle if wave.cosine > 0 else pi() - angle)
        turn = pi() * 2 / k
        page.enter("time of maximum", amount(wave.phase) / turn, page["phase"] / turn)

    def enter_analysis(self, page: Ledger) -> None:
        rows = {row.source: row for row in self.result.rows}
        between = [source for source in rows if source.startswith(("trend", "replicates"))]
        numbers = ROWS | {source: "1" + "'" * i for i, source in enumerate(between)}
        lines = {source: page.under(f"row {numbers[source]}") for source in rows}
        kinds = [source.partition("_")[0] for source in rows]
        by_hand = self.form.squares(kinds.count("harmonic"), kinds.count("interaction"))

        def by_difference(source: str, group: Sequence[str]) -> Amount:
            whole = total(rows[member].sum_of_squares for member in group)
            return whole - total(lines[member]["SS"] for member in group if member != source)

        groups = {
            "replicates": between,
            "scatter": [s for s in rows if s.startswith(("harmonic", "scatter"))],
            "residual": [s for s in rows if not s.startswith(("total", "amplitude", "phase"))],
        }
        for source, row in rows.items():
            line = lines[source]
            if "SS" not in line:
                continue
            workings = [by_hand[source]] if source in by_hand else []
            if len(groups.get(source, ())) > 1:
                workings.append(by_difference(source, groups[source]))
            if source.startswith("interaction"):
                shared = f"harmonic_{source[-1]}"
                workings.append(by_hand[source] + by_hand[shared] - lines[shared]["SS"])
            if source.startswith("amplitude"):
                j = int(source[-1])
                roots = [root.carried(4, "roots to four places") for root in self.form.roots(j)]
                workings.append(self.form.amplitudes(j, by_hand, roots))
            if source.startswith("phase"):
                whole, part = (lines[kind + source[-2:]] for kind in ("interaction", "amplitude"))
                workings.append(whole["SS"] - part["SS"])
            line.enter("DF", row.df)
            line.enter("SS", row.sum_of_squares, *workings)
            line.enter("MS", row.mean_square, line["SS"] / row.df)
            if "chi-squared" in line:
                line.enter("chi-squared", row.chi_square, line["SS"] * 4)
                working = line.given(exact.chi2.sf, "chi-squared", "DF")
                line.enter("P", row.chi_square_p_value, working)
            elif row.error:
                enter_test(line, row, lines)

    def share(self, part: Sequence[str], rest: Sequence[str]) -> Amount:
        """The percentage that some rows make of themselves and the `rest`."""
        first, second = (
            total(self.result.row(source).sum_of_squares for source in sources)
            for sources in (part, rest)
        )
        return first / (first + second) * 100


def enter_test(line: Ledger, row: Any, lines: dict[str, Ledger], prefix: str = "") -> None:
    """A row's F, by Eqs. 12 and 13 if its error is made of three mean squares."""
    parts = [lines[source] for source in row.error.split()[::2]]
    squares = [part[f"{prefix}MS"] for part in parts]
    error = squares[0] if len(squares) == 1 else squares[0] + squares[1] - squares[2]
    spread = total(
        s.squared() / p.at_face(f"{prefix}DF") for s, p in zip(squares, parts, strict=True)
    )
    line.enter("error", row.error_variance, error)
    if "error" in line:
        error = line["error"]
    line.enter("error DF", row.error_df, error.squared() / spread)
    line.enter("F", row.f, line[f"{prefix}MS"] / error)
    line.enter("P", row.p_value)


def waves_at(curve: Any, k: int) -> list[list[Amount]]:
    """Each harmonic of a recomputed curve, at k even times."""
    return [
        [
            (pi() * 2 * wave.harmonic * t / k - amount(wave.phase)).through(arb.cos)
            * amount(wave.semi_amplitude)
            for t in range(k)
        ]
        for wave in curve.waves
    ]


def curve_at(curve: Any, k: int) -> list[Amount]:
    return [total([curve.mean, *parts]) for parts in zip(*waves_at(curve, k), strict=True)]


def printed_pairs(page: Ledger, harmonics: int) -> list[list[Amount]]:
    return [[page[f"a{j}"], page[f"b{j}"]] for j in range(1, harmonics + 1)]
