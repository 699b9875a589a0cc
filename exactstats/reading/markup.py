"""The paragraphs and the rows of tables in HTML and in LaTeX, as plain text."""

import re
import unicodedata
from collections.abc import Iterator
from html.parser import HTMLParser

from exactstats.reading.limits import MAX_COLUMNS, FileError
from exactstats.reading.records import Record

_Cell = tuple[str, int, int]
"""Text, and the columns and the rows that it spans."""

_BLOCKS = re.compile("p|div|h[1-6]|li|section|caption|table|pre|body")
_UNSEEN = ("script", "style", "title")
_POWER = re.compile(r"(?<=[0-9.]) ?[×·] ?10\^([-+−]?[0-9]+)$")
_WRAPPED = 40  # A number with so many digits in a line may go on in the next row.
_TABULAR = re.compile(r"\\(begin|end)\{(tabular[*x]?|longtable|array)\}")
_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_IDLE = re.compile(
    rf"\\(?:noalign|cline|cmidrule(?:\(\w*\))?|[hv]space\*?|[hv]?phantom|label|pageref|markright"
    rf"|begin\{{minipage\}}|begin|end|rule\{{[^{{}}]*\}}|setlength(?:\\\w+|{_GROUP})){_GROUP}"
    r"|\\(?:def\\arraystretch\{[0-9.]*\}|(?:interline)?penalty-?[0-9]+|addlinespace\[[^\]]*\])"
)
_COMMANDS = {
    **{"infty": "∞", "times": "×", "cdot": "·", "backslash": "\\", "textbackslash": "\\"},
    **{"textasciicircum": "^", "leq": "≤", "geq": "≥", "varepsilon": "ε", "varphi": "φ"},
    **{"lambda": "λ", "surd": "√", ",": " ", ";": " ", " ": " ", "quad": " ", "!": ""},
}


def _rows(rows: list[tuple[int, list[_Cell]]]) -> Iterator[Record]:
    """Give each cell its column. A row of headings that span columns joins the row below it."""
    held: dict[int, int] = {}
    above: list[str] = []
    for line, cells in rows:
        texts: list[str] = []
        for text, across, down in cells:
            while held.get(len(texts), 0) > 0:
                texts.append("")
            if len(texts) + across > MAX_COLUMNS:
                raise FileError(f"line {line} is past the limit of {MAX_COLUMNS:,} columns")
            held |= dict.fromkeys(range(len(texts), len(texts) + across), down)
            texts += [text] * across
        held = {column: left - 1 for column, left in held.items() if left > 1}
        if not any(texts):
            continue
        if (
            len(cells) == 1 and cells[0][1] > 1
        ):  # It runs across the table, as a panel's title does.
            yield line, [], texts[0]
            continue
        if above:
            texts += [""] * (len(above) - len(texts))
            above += [""] * (len(texts) - len(above))
            texts = [", ".join(filter(None, pair)) for pair in zip(above, texts, strict=True)]
        is_tier = any(across > 1 for _, across, _ in cells) or not (
            texts[0] or any(map(_is_figure, texts))
        )
        above = texts if is_tier and not any(_is_figure(text) for text in texts[:1]) else []
        if not above:
            yield line, texts, ""
    if above:
        yield line, above, ""


def _is_figure(text: str) -> bool:
    return bool(re.fullmatch(r"[-−+]?(?:∞|[.·]?[0-9][-+−0-9.,·e ]*)", text))


def _tidy(text: str) -> str:
    return _POWER.sub(r"e\1", " ".join(text.split())).replace("−", "-")


class _Html(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.records: list[Record] = []
        self._rows: list[tuple[int, list[_Cell]]] = []
        self._text: list[str] = []
        self._spans: tuple[int, int] | None = None
        self._is_seen = True

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._is_seen = tag not in _UNSEEN
        self._end(tag)
        if tag == "tr" or (tag in ("td", "th") and not self._rows):
            self._rows.append((self.getpos()[0], []))
        if tag in ("td", "th"):
            counts = [dict(attrs).get(name) or "" for name in ("colspan", "rowspan")]
            across, down = (int(n) if re.fullmatch("[1-9][0-9]{0,5}", n) else 1 for n in counts)
            self._spans = across, down
        self._text.append({"sup": "^", "br": " "}.get(tag, ""))

    def handle_endtag(self, tag: str) -> None:
        self._is_seen = True
        self._end(tag)

    def handle_data(self, data: str) -> None:
        self._text += [data] * self._is_seen

    def _end(self, tag: str) -> None:
        """Close the cell or the paragraph that this tag ends."""
        in_row = tag in ("td", "th", "tr", "table", "body")
        if not in_row and (self._spans or not _BLOCKS.fullmatch(tag)):
            return
        text, self._text = _tidy("".join(self._text)), []
        if self._spans:
            self._rows[-1][1].append((text, *self._spans))
        elif text:
            self.records.append((self.getpos()[0], [], text))
        self._spans = None
        if tag in ("table", "body"):
            self.records += _rows(self._rows)
            self._rows = []


def html_records(text: str) -> list[Record]:
    """A paragraph has text and no cells."""
    parser = _Html()
    try:
        parser.feed(text + "</body>")
    except AssertionError:  # As the parser meets a broken declaration.
        raise FileError("the HTML is damaged") from None
    return parser.records


def latex_records(text: str) -> Iterator[Record]:
    text = re.sub(r"(?<!\\)((?:\\\\)*)%.*", r"\1", text)
    line, start = 1, 0
    for mark in _TABULAR.finditer(text):
        part = text[start : mark.start()]
        if mark[1] == "begin":
            for number, source in enumerate(part.split("\n"), line):
                pieces = (_plain(piece) for piece in re.split(r"\\par\b", source))
                yield from ((number, [], piece) for piece in pieces if piece)
        else:
            yield from _rows(_tabular(part, line))
        line, start = line + part.count("\n"), mark.end()


def _tabular(source: str, line: int) -> list[tuple[int, list[_Cell]]]:
    rows: list[tuple[int, list[_Cell]]] = []
    opening = re.match(rf"(?:\[\w\]|{_GROUP})*", source)
    assert opening is not None
    line += opening[0].count("\n")
    lengths: list[int] = []
    for row in re.split(r"\\\\(?:\[[^\]\n]*\])?", source[opening.end() :]):
        line += row.count("\n")
        cells = [_latex_cell(cell) for cell in re.split(r"(?<!\\)&", row)]
        texts = [text for text, _, _ in cells]
        pairs = zip(lengths, texts, strict=False)
        if any(texts) and len(lengths) == len(texts) and all(_goes_on(*pair) for pair in pairs):
            joined = zip(rows[-1][1], texts, strict=True)
            rows[-1][1][:] = [
                (_tidy((a + b).replace(" ", "")) if b else a, 1, 1) for (a, _, _), b in joined
            ]
        else:
            rows.append((line, cells))
        lengths = [sum(map(str.isdigit, text)) for text in texts]
    return rows


def _goes_on(digits_above: int, text: str) -> bool:
    """Whether a cell is empty, or the rest of a long number in the row above."""
    is_rest = re.fullmatch(r"[0-9 ]*(?:\.[0-9 ]+)?(?:e-?[0-9]+|× ?10\^-?[0-9]+)?", text)
    return not text or (digits_above >= _WRAPPED and bool(is_rest))


def _latex_cell(source: str) -> _Cell:
    source = _IDLE.sub("", source)
    if spanning := re.search(rf"\\multicolumn\{{([1-9][0-9]{{0,5}})\}}{_GROUP}", source):
        return _plain(source[spanning.end() :]), int(spanning[1]), 1
    return _plain(source), 1, 1


def _plain(source: str) -> str:
    def meaning(command: re.Match[str]) -> str:
        name = command[1] or command[2] or ""
        if name in _COMMANDS or not name.isalpha():
            return _COMMANDS.get(name, name)
        try:
            return unicodedata.lookup(
                f"GREEK {'CAPITAL' if name[0].isupper() else 'SMALL'} LETTER {name}"
            )
        except KeyError:
            return ""

    source = _IDLE.sub("", source).replace("~", " ")
    return _tidy(re.sub(r"\\([a-zA-Z]+)\*?|\\(.)|[{}$]", meaning, source))
