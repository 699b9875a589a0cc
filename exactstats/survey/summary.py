"""A scoreboard in words and small tables, for a terminal, the site and the manual alike."""

from collections.abc import Iterator

from exactstats.errors import counted
from exactstats.reports.sheets import Block, Sheet
from exactstats.survey.results import ZONES, Entry, Fault, Library, Score, Scoreboard

MEANINGS = {
    "ordinary": "Shapes and the arguments of special functions from 0.1 to 1,000 in size, counts "
    "up to 1,000, proportions from 0.001 to 0.999, x at 0 or from 0.001 to 1,000 in size, and at "
    "least 1e-8 in each tail. A quantile or special function has a value from 1e-8 to 1e16 in "
    "size, and is not just beside the median, a zero or a pole.",
    "extreme": "All else in the library's own domain: tails down to 1e-300, x up to 1e300, and "
    "shapes from 1e-12 to 1e15, or as far as the format allows. Many users never come here.",
}
KEY = {
    "✓": "no fault found",
    "number": "the correct digits in the worst confirmed silent error; darker is a smaller share "
    "of those that the format holds",
    "†": "a failure that is declared: an error, a crash, NaN, a warning, or a limit in the manual",
    "?": "no fault, but a failure that could not be confirmed or a case with no answer in time",
    "-": "no such case could be tried",
}
CAUTION = (
    "A fault is an error above 1,000 ulps (100 in float32) times max(1, condition number). That is "
    "this survey's threshold, and no library's promise. The search seeks out the worst cases, so "
    "these are not typical errors. It may miss some, and says nothing of other versions."
)


def mark(score: Score) -> str:
    """What a cell shows, as the `KEY` explains it."""
    digits = "" if score.digits is None else str(score.digits)
    rest = "?" if score.unconfirmed or score.unanswered else "✓" if score.is_clean else "-"
    return digits + "†" * score.has_declared or rest


def colours(score: Score, library: Library) -> tuple[str, str]:
    """The background and the ink. They darken as a greater share of the digits is lost."""
    if score.digits is None:
        return ("#d3e8f2" if score.is_clean else "#ececec"), "#1c2127"
    step = min(5, max(0, 6 * score.digits // library.digits))
    shades = ("#8c1d18", "#bf4526", "#ee8a4b", "#f8b573", "#fdd9a0", "#fff2cc")
    return shades[step], "#ffffff" if step < 2 else "#1c2127"


def verdict(board: Scoreboard) -> str:
    scores = [score for entry in board.entries for score in entry.scores.values()]
    unconfirmed = sum(score.unconfirmed for score in scores)
    sentences = [
        f"Judged {counted(sum(score.tried for score in scores), 'case')} of "
        f"{counted(len(board.functions), 'function')}.",
        f"Examples of failure that are confirmed: {len(board.faults):,}.",
    ]
    if unconfirmed:
        sentences.append(f"Not confirmed, and so not shown: {unconfirmed:,}.")
    if unjudged := sum(score.undecided + score.unanswered for score in scores):
        sentences.append(f"Cases with no proved value or no answer in time: {unjudged:,}.")
    return " ".join(sentences)


def totals(board: Scoreboard) -> Sheet:
    """For each library, how many of its functions have faults of each sort."""

    def row(library: Library) -> list[str]:
        entries = [entry for entry in board.entries if entry.library == library]
        counts = [len(entries)]
        for zone in ZONES:
            scores = [entry.scores[zone] for entry in entries]
            counts.append(sum(score.digits is not None for score in scores))
            counts.append(sum(score.has_declared for score in scores))
        return [library.label, *map(str, counts)]

    sorts = [f"{zone}, {sort}" for zone in ZONES for sort in ("silent", "declared")]
    return Sheet(["library", "functions", *sorts], [*map(row, board.libraries)].copy, rough=True)


def page(board: Scoreboard) -> list[Block]:
    return ["The number of functions with a confirmed fault.", totals(board), verdict(board)]


def at(fault: Fault) -> str:
    return " ".join(map("=".join, fault.args.items()))


def title(fault: Fault) -> str:
    kind = {"nan": "NaN", "raised": "an error", "died": "a crash", "rubbish": "no number"}
    return kind.get(fault.kind, fault.kind)


def details(fault: Fault) -> Iterator[tuple[str, str]]:
    """Yield each fact with its label. The text may hold anything that the library said."""
    yield "at", at(fault)
    if fault.got is not None:
        yield "got", fault.got
    yield "expected", fault.expected
    if fault.got not in (None, "nan"):
        condition = fault.condition and f", where the condition number is {fault.condition}"
        yield "correct", counted(fault.digits, "digit") + (condition or "")
    if fault.declared:
        yield "declared", fault.declared
    if fault.count > 1:
        yield "like it", f"the search saw {counted(fault.count, 'case')}, for {fault.region}"
    if fault.cause:
        yield "likely", f"it {fault.cause}"


def tracker_report(entry: Entry, zone: str, version: str) -> str:
    """The faults of one zone in Markdown, to paste into an issue."""
    library, lines = entry.library, list[str]()
    lines.append(f"## {library.label}: accuracy of {entry.function} at {zone} arguments\n")
    for fault in entry.scores[zone].faults:
        facts = [f"{label + ':':<10}{text}" for label, text in details(fault)]
        lines.append(f"The {'worst' if fault.is_worst else 'simplest'} case ({title(fault)}):\n")
        lines += [*(f"    {line}" for line in (fault.reproduce, "", *facts)), ""]
    lines.append(
        f"Each expected value is that at exactly these binary arguments. exactstats {version} "
        "proved it in ball arithmetic, and mpmath agrees. The arguments have the names and "
        "conventions of SciPy."
    )
    return "\n".join(line.rstrip(" ") for line in lines)
