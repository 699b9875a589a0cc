"""Write what `check` found."""

from collections.abc import Iterator
from dataclasses import asdict

from exactstats.reports.notebook import as_number
from exactstats.reports.output import Destination, chosen_format, deliver, rendered
from exactstats.reports.sheets import Block, Records, Sheet
from exactstats.tables import Audit

_MOST_REASONS = 10


def write_audit(audit: Audit, output: Destination = None, *, format: str | None = None) -> None:
    """Write each wrong entry, and a summary. CSV has the wrong entries alone."""
    format = chosen_format(format, output)
    data = asdict(audit) if format == "json" else None
    deliver(rendered(format, _blocks(audit), _sheet(audit), data), output)


def page(audit: Audit) -> list[Block]:
    return [*_blocks(audit), *reasons(audit)]


def records(audit: Audit) -> Records:
    names = _names(audit)
    rows = (
        [e.line, *map(as_number, (*map(e.args.get, names), e.given, e.correct)), e.units]
        for e in audit.wrong
    )
    return _sheet(audit).header, rows


def _blocks(audit: Audit) -> list[Block]:
    return [*([_sheet(audit)] if audit.wrong else []), *_summary(audit)]


def _names(audit: Audit) -> list[str]:
    return [*dict.fromkeys(name for entry in audit.wrong for name in entry.args)]


def _sheet(audit: Audit) -> Sheet:
    names = _names(audit)
    return Sheet(
        ["line", *names, "given", "correct", "units"],
        lambda: (
            [
                str(e.line),
                *(e.args.get(n, "") for n in names),
                e.given,
                e.correct,
                str(e.units or "many"),
            ]
            for e in audit.wrong
        ),
        keys=1 + len(names),
    )


def _summary(audit: Audit) -> Iterator[str]:
    wrong, entries = len(audit.wrong), "entry" if audit.checked == 1 else "entries"
    verdict = f"{wrong:,} wrong" if wrong else "none wrong"
    units = " Units are given less correct, in the last place shown." if wrong else ""
    yield f"{audit.function}: {audit.checked:,} {entries} checked, {verdict}.{units}"
    if audit.truncated:
        yield "The table looks truncated instead of rounded."
    if audit.doubles:
        yield f"{audit.doubles:,} of these are right if read as doubles; see --doubles."
    if audit.blank or audit.unchecked:
        yield f"Not checked: {audit.blank:,} blank, {len(audit.unchecked):,} with no proved value."


def reasons(audit: Audit) -> Iterator[str]:
    """Say why entries could not be checked, once for each reason."""
    first = {entry.reason: entry.line for entry in reversed(audit.unchecked)}
    for reason, line in sorted(first.items(), key=lambda item: item[1])[:_MOST_REASONS]:
        yield f"line {line} was not checked: {reason}"
