"""Write what `check` found in a workbook that scores itself."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, astuple, fields

from exactstats.reports.output import Destination, chosen_format, deliver, rendered
from exactstats.reports.sheets import Block, Records, Sheet
from exactstats.validate.workbooks import VERDICTS, Scorecard, WorkbookAnswer

_MEANINGS = {
    "error": "gave an error such as #NUM!",
    "absent": "call a function that the spreadsheet lacks",
    "changed": "no longer have the arguments of their proved value",
}


def write_scorecard(
    card: Scorecard, output: Destination = None, *, format: str | None = None
) -> None:
    """Write the counts and the worst answer of each function. CSV and JSON have every answer."""
    format = chosen_format(format, output)
    header, rows = records(card)
    cells = [["" if cell is None else str(cell) for cell in row] for row in rows]
    data = asdict(card) if format == "json" else None
    deliver(rendered(format, page(card), Sheet(header, lambda: cells), data), output)


def records(card: Scorecard) -> Records:
    return [field.name for field in fields(WorkbookAnswer)], map(astuple, card.answers)


def page(card: Scorecard) -> list[Block]:
    return [*_blocks(card)]


def _blocks(card: Scorecard) -> Iterator[Block]:
    parts, counts = card.by_function(), card.counts()
    shown = [v for v in (*VERDICTS, "changed") if counts[v] or v not in _MEANINGS]
    totals = [
        [name, *(str(part.counts()[verdict]) for verdict in shown), _fewest(part.answers)]
        for name, part in parts.items()
    ]
    yield Sheet(["function", *shown, "fewest digits"], lambda: totals)
    for name, part in parts.items():
        if wrong := [answer for answer in part.answers if answer.verdict == "wrong"]:
            # Of equally bad answers, the shortest call is the easiest to try by hand.
            worst = min(wrong, key=lambda answer: (answer.digits, len(answer.call)))
            yield (
                f"{name}, row {worst.row}: {worst.call} gives {worst.answer}, "
                f"not {worst.expected:.15g}."
            )
    judged, verdict = (
        counts["right"] + counts["wrong"],
        f"{counts['wrong']:,}" if counts["wrong"] else "none",
    )
    yield f"{judged:,} answer{'s' * (judged != 1)} checked, {verdict} wrong."
    if left := [f"{counts[v]:,} {meaning}" for v, meaning in _MEANINGS.items() if counts[v]]:
        yield f"Not checked: {'; '.join(left)}."


def _fewest(answers: Sequence[WorkbookAnswer]) -> str:
    return str(min((each.digits for each in answers if each.digits is not None), default=""))
