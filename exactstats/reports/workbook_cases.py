"""Write a workbook that scores the spreadsheet in which it is opened."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from exactstats.errors import CallError, DomainError
from exactstats.overwriting import replacing
from exactstats.reading.workbook import PROVED_CASES
from exactstats.reports.output import Destination, regular_path
from exactstats.reports.pages.workbook import require_openpyxl
from exactstats.validate.workbooks import (
    ARGUMENTS,
    HEADER,
    MOST_DIGITS,
    VERDICTS,
    WorkbookCase,
)

# In a file, a function that is newer than Excel 2007 must have a prefix, or it gives #NAME?.
_NEWER = re.compile(r"(?<![\w.])(?=(?:[A-Z]+(?:\.[A-Z0-9]+)+|GAMMA|GAUSS|PHI)\()")
_LETTERS = {name: chr(ord("A") + place) for place, name in enumerate(HEADER)}
_NAME_ERROR = 5  # What ERROR.TYPE calls #NAME?
_LONGEST_TEXT = 32_000
_SUMMARY = ("function", "formula", "cases", *VERDICTS, "fewest digits", "median digits")
_ABOUT = (
    "How accurate is this spreadsheet?",
    f"The sheet {PROVED_CASES} sets its answers beside values that exactstats has proved.",
    "If the table below is blank, enable editing and recalculate.",
    "An answer is wrong if it has fewer correct digits than are needed.",
    "That is 12.6, or fewer where the value is sensitive to its arguments.",
    "An error is a cell such as #NUM!, and absent means that the spreadsheet lacks the function.",
    "To list the wrong answers, save this as xlsx and run: exactstats check FILE",
)


def write_workbook_cases(cases: Iterable[WorkbookCase], output: Destination) -> None:
    """Write live formulas beside proved values, with the correct digits of each and a summary."""
    if (path := regular_path(output)) is None:
        raise CallError("a workbook needs an output file")
    require_openpyxl()
    from openpyxl import Workbook
    from openpyxl.styles import Font

    every = list(cases)
    if not every:
        raise DomainError("there are no cases to write")
    if any(len(case.value) > _LONGEST_TEXT for case in every):
        raise DomainError(f"a cell is limited to {_LONGEST_TEXT:,} digits")
    book = Workbook()
    summary: Any = book.active
    summary.title = "Summary"
    top = len(_ABOUT) + 3
    for row in (*([text] for text in _ABOUT), [], _SUMMARY, *_summary(every, top)):
        summary.append(row)
    wrong = f"E{top}:E{summary.max_row}"
    _dress(summary, top - 1, [18, 40, *[9] * 5, 14, 14], wrong, f"E{top}>0")
    for cell in (summary["A1"], *summary[top]):
        cell.font = Font(bold=True)
    sheet = book.create_sheet(PROVED_CASES)
    sheet.append(HEADER)
    for line, case in enumerate(every, 2):
        _fill(sheet, line, case)
    widths = [18, 14, *[22] * (ARGUMENTS + 2), 8, 8, 9, 40, 10]
    verdicts = f"{_LETTERS['verdict']}2"
    _dress(sheet, 1, widths, f"A2:{_LETTERS['verdict']}{len(every) + 1}", f'${verdicts}="wrong"')
    book.calculation.fullCalcOnLoad = True
    with replacing(path) as draft:
        book.save(draft)


def _fill(sheet: Any, line: int, case: WorkbookCase) -> None:
    at = {name: f"{letter}{line}" for name, letter in _LETTERS.items()}
    answer, proved, digits = at["answer"], at["proved"], at["digits"]
    places = {name: at[f"argument {n + 1}"] for n, name in enumerate(case.args)}
    # Capping the error first keeps the quotient from overflowing.
    error = f"MIN(ABS({answer}-{proved}),ABS({proved}))/ABS({proved})"
    counted = f"ROUNDDOWN(-LOG10(MAX({error},1E-{MOST_DIGITS})),1)"
    failure = f'IF(IFERROR(ERROR.TYPE({answer}),0)={_NAME_ERROR},"absent","error")'
    is_short = f"{digits}+0.05<{at['needed']}"  # Both are tenths, but neither is exact.
    texts = {
        "function": case.function,
        "arguments": ", ".join(case.args),
        "answer": "=" + _NEWER.sub("_xlfn.", case.call.format(**places)).replace(" ", ""),
        "digits": f'=IF(ISNUMBER({answer}),{counted},"")',
        "verdict": f'=IF(ISNUMBER({answer}),IF({is_short},"wrong","right"),{failure})',
        "proved, in full": case.value,
    }
    for name, text in texts.items():
        sheet[at[name]] = text
    numbers = {places[name]: number for name, number in case.args.items()}
    for place, number in (numbers | {proved: case.expected, at["needed"]: case.needed}).items():
        sheet[place] = repr(number)  # Given a float, openpyxl would keep only 16 digits.
        sheet[place].data_type = "n"
    for place in (answer, proved):
        sheet[place].number_format = f"0.{'0' * (MOST_DIGITS - 1)}E+00"
    sheet[at["proved, in full"]].number_format = "@"


def _summary(cases: Sequence[WorkbookCase], top: int) -> Iterator[list[object]]:
    """Find each function's rows by its name, so that the cases may be sorted."""
    from openpyxl.worksheet.formula import ArrayFormula

    names, verdicts, digits = (
        f"'{PROVED_CASES}'!${_LETTERS[column]}$2:${_LETTERS[column]}${len(cases) + 1}"
        for column in ("function", "verdict", "digits")
    )
    calls = {"all": ""} | {case.function: re.sub("[{}]", "", case.call) for case in cases}
    for line, (name, call) in enumerate(calls.items(), top):
        own = f"({names}=A{line})*" * bool(call)
        scores = f"IF({own}ISNUMBER({digits}),{digits})"
        yield [
            *(name, call, f"=SUM(D{line}:G{line})"),
            *(f'=SUMPRODUCT({own}({verdicts}="{verdict}")*1)' for verdict in VERDICTS),
            *(
                ArrayFormula(f"{letter}{line}", f'=IF(D{line}+E{line}>0,{of}({scores}),"")')
                for letter, of in (("H", "MIN"), ("I", "MEDIAN"))
            ),
        ]


def _dress(sheet: Any, header: int, widths: Sequence[int], cells: str, is_bad: str) -> None:
    from openpyxl.formatting.rule import Rule
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.styles.differential import DifferentialStyle

    for cell, width in zip(sheet[header], widths, strict=True):
        cell.font, sheet.column_dimensions[cell.column_letter].width = Font(bold=True), width
        cell.alignment = Alignment("right" if cell.column > 2 else "left")
    sheet.freeze_panes = f"A{header + 1}"
    red = Rule(
        "expression", formula=[is_bad], dxf=DifferentialStyle(fill=PatternFill(bgColor="FFF4C7C3"))
    )
    sheet.conditional_formatting.add(cells, red)
