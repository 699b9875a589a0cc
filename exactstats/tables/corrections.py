"""Copy a file of text with its wrong entries corrected, and every other byte as it was."""

import codecs
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from exactstats.errors import CallError, RunError
from exactstats.overwriting import mark_written
from exactstats.reading import FileError, ReadOptions
from exactstats.reading.encodings import choose_encoding
from exactstats.reading.pages import readings
from exactstats.reading.source import Source
from exactstats.reading.spellings import FLAGS
from exactstats.tables.printed import Entry

_LARGEST = 200_000_000
_LONGEST_PLAIN = 60
_NOT_TEXT = (".gz", ".bz2", ".xz", ".xlsx", ".json")
_DECIMAL = re.compile(r"([-+−]?)([0-9.,'][0-9.,' \u2009\u202f]*?)(?:([eEdD])([-+−]?)([0-9]+))?")
_BYTE_ORDERS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")


class Correction(NamedTuple):
    """`given` is the number that the entry was read as."""

    entry: Entry
    given: Decimal
    correct: str


def check_fixable(
    name: object, source: object, copy: str | os.PathLike[str], options: ReadOptions
) -> None:
    """Refuse before any work is done. `source` is the file `name`, opened."""
    if not isinstance(source, Source) or readings(source, options, _quiet)[0].kind != "text":
        raise CallError("only a file of plain text, such as CSV, can be corrected")
    path = Path(copy)
    mark_written(path)
    if path.is_file() and (
        os.path.samestat(path.stat(), os.fstat(source.file.fileno()))
        or (isinstance(name, str | os.PathLike) and Path(name).exists() and path.samefile(name))
    ):
        raise RunError(f"cannot write {path}: it is the file to be checked; choose another name")
    if os.fspath(copy) == "-" or (path.exists() and not path.is_file()) or not path.parent.is_dir():
        raise RunError(f"cannot write {path}: the copy needs an ordinary file, in a folder")
    if path.suffix.lower() in _NOT_TEXT:
        raise CallError(f"the corrected copy is plain text, so it cannot be a {path.suffix} file")
    if source.read(_LARGEST, 1):
        raise FileError("a file to be corrected is limited to 200 MB")


def _quiet(note: str) -> None:
    return


def corrected(source: Source, options: ReadOptions, corrections: Iterable[Correction]) -> bytes:
    raw, encoding = b"".join(source.blocks()), choose_encoding(source, options.encoding, _quiet)
    if (encoding := codecs.lookup(encoding).name) in ("utf-16", "utf-32"):  # Keep the byte order.
        orders = (order for order in _BYTE_ORDERS if raw.startswith("\ufeff".encode(order)))
        encoding = next(orders, f"{encoding}-le")
    text = raw.decode(encoding := encoding.removesuffix("-sig"))
    if text.encode(encoding) != raw:
        raise FileError(f"a copy in {encoding} would differ elsewhere; save the file as UTF-8")
    starts = [0, *(end.end() for end in re.finditer(r"\r\n|\r|\n", text)), len(text)]
    by_line = defaultdict(list)
    for each in corrections:
        by_line[each.entry.line].append(each)
    pieces, done = [], 0
    for line in sorted(by_line):
        for entry, given, correct in sorted(by_line[line], key=lambda c: len(c.entry.written)):
            last = line + sum(cell.count("\n") for cell in entry.written)
            start = _start(text, starts[line - 1], starts[last], entry)
            pieces += [text[done:start], respelt(entry.written[-1], given, correct, entry.mark)]
            done = start + len(entry.written[-1])
    return "".join([*pieces, text[done:]]).encode(encoding)


def _start(text: str, start: int, end: int, entry: Entry) -> int:
    """Pass over the cells before the entry, since one of them may be spelt just as it is."""
    for words in map(_words, entry.written[:-1]):
        for word in words:
            start = max(start, (found := text.find(word, start, end)) + len(word) * (found >= 0))
    if (found := text.find(entry.written[-1], start, end)) < 0:
        raise FileError(f"cannot find the entry in the text of line {entry.line}; wrote no copy")
    return found


def _words(cell: str) -> Sequence[str]:
    """The parts of a cell that no quoting has changed."""
    return re.findall(r'[^\s"\\]+', cell)


def respelt(cell: str, given: Decimal, correct: str, mark: str) -> str:
    """Write the correct value as the wrong one was written.

    >>> respelt("0.6579D29", Decimal("6.579e28"), "6.581e+28", ".")
    '0.6581D29'
    >>> respelt("0,15865 52000", Decimal("0.1586552000"), "0.1586552539", ",")
    '0,15865 52539'
    >>> respelt("12.5%", Decimal("0.125"), "0.095", ".")
    '9.5%'
    """
    number = cell.rstrip("".join((*FLAGS, "%", " ")))
    after, match = cell[len(number) :], _DECIMAL.fullmatch(number)
    if not (match and re.fullmatch(r"-?[0-9.]+(?:e[-+]?[0-9]+)?", correct)):
        return correct if "x" in correct else correct.replace(".", mark)
    sign, mantissa, letter, way, power = match.groups("")
    negative, figures, place = Decimal(correct).as_tuple()
    assert isinstance(place, int)
    digits, room = "".join(map(str, figures)), sum(map(str.isdigit, mantissa))
    sign = sign if negative == given.is_signed() else "-" * negative
    if place == given.as_tuple().exponent and len(digits) <= room:
        new = iter(digits.zfill(room))
        filled = re.sub("[0-9]", lambda _: next(new), mantissa)
        if mantissa.startswith("0") or not re.match(rf"0[^{mark}]", filled):
            return sign + filled + cell[match.end(2) :]
    value = Decimal((0, figures, place + 2 * after.count("%")))
    # Zeros before the point would claim digits that the value has not been given to.
    if not letter and -_LONGEST_PLAIN - room < place + 2 * after.count("%") <= 0:
        return sign + format(value, "f").replace(".", mark) + after
    whole = int(not mantissa.startswith(("0", mark)))
    exponent = value.adjusted() + 1 - whole
    body = f"{digits[:whole] or 0}{mark}{digits[whole:]}".rstrip(mark)
    way = "-" if exponent < 0 else "+" * (way == "+")
    width = len(power) * power.startswith("0")
    return f"{sign}{body}{letter or 'e'}{way}{abs(exponent):0{width}}{after}"
