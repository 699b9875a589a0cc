"""Choose a format, and deliver a report to a stream or to a file that appears only when whole."""

import json
import math
import os
import shutil
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, TextIO, TypeAlias

from exactstats.errors import DomainError, RunError, quoted, unknown
from exactstats.overwriting import mark_written, replacing, writing
from exactstats.reports import latex, plain
from exactstats.reports.sheets import Block, Sheet
from exactstats.reports.text import Text

Destination: TypeAlias = str | os.PathLike[str] | TextIO | None
"""A path, an open text stream, or None for standard output."""

FORMATS = ("text", "json", "csv", "markdown", "latex")
_BY_SUFFIX = {".json": "json", ".csv": "csv", ".md": "markdown", ".tex": "latex", ".xml": "junit"}
_BY_SUFFIX |= {".html": "html", ".htm": "html", ".xlsx": "xlsx"}
_NOT_WRITTEN = (".xlsx", ".xls", ".ods", ".tsv", ".pdf", ".html", ".docx")
_FLUSH_SECONDS = 0.1
PAGE_RENDERERS: dict[str, Callable[..., Iterable[str]]] = {
    "text": Text,
    "markdown": plain.markdown,
    "latex": latex.latex,
}


def chosen_format(format: str | None, output: Destination, allowed: Sequence[str] = FORMATS) -> str:
    """Take the format asked for, else the one that the file's name implies, else the first."""
    if format is None:
        suffix = Path(output).suffix.lower() if isinstance(output, str | os.PathLike) else ""
        if suffix in _NOT_WRITTEN and _BY_SUFFIX.get(suffix) not in allowed:
            raise DomainError(f"cannot write a {suffix} file; give a format: {', '.join(allowed)}")
        return _BY_SUFFIX[suffix] if _BY_SUFFIX.get(suffix) in allowed else allowed[0]
    if format not in allowed:
        named = _BY_SUFFIX.get(f".{format}")
        if named in allowed:
            raise DomainError(f"unknown format {quoted(format)}; did you mean {named}?")
        raise DomainError(unknown("format", format, allowed))
    return format


def rendered(format: str, blocks: Sequence[Block], sheet: Sheet, data: Any) -> Iterable[str]:
    """Render a report, given as `blocks` for reading, one `sheet` for CSV and `data` for JSON."""
    if format == "json":
        return [json.dumps(data, indent=2, allow_nan=False)]
    if format == "csv":
        return plain.comma_separated(sheet)
    return PAGE_RENDERERS[format](blocks)


def json_float(number: float | None) -> float | str | None:
    """JSON has no infinity or NaN, so those are the strings "inf", "-inf" and "nan"."""
    return number if number is None or math.isfinite(number) else str(number)


def regular_path(output: Destination) -> Path | None:
    """The ordinary file that `output` names. None for a stream, a pipe or a device."""
    if not isinstance(output, str | os.PathLike) or os.fspath(output) == "-":
        return None
    path = Path(output)
    mark_written(path)
    with writing(path):
        if path.is_dir():
            raise RunError(f"cannot write {path}: it is a folder")
        if not path.parent.is_dir():
            raise RunError(f"cannot write {path}: there is no folder {path.parent}")
        if (path.exists() and not path.is_file()) or path.parts[:2] == ("/", "proc"):
            return None
        if path.parent in (Path("/dev"), Path("/dev/fd")):
            return None
        return path.resolve() if path.is_symlink() else path


def deliver(lines: Iterable[str], output: Destination) -> None:
    path = regular_path(output)
    if path is not None:
        with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="\n") as file:
            file.writelines(line + "\n" for line in lines)
    elif isinstance(output, str | os.PathLike) and os.fspath(output) != "-":
        with writing(output), open(output, "a", encoding="utf-8", newline="\n") as device:
            device.writelines(line + "\n" for line in lines)
    else:
        stream = sys.stdout if output is None or isinstance(output, str | os.PathLike) else output
        with writing("the output"):
            if isinstance(lines, Text) and stream is sys.stdout and stream.isatty():
                lines = lines.within(shutil.get_terminal_size().columns)
            flushed = 0.0
            for line in lines:
                stream.write(line + "\n")
                if time.monotonic() - flushed > _FLUSH_SECONDS:  # Rows may be slow to come.
                    stream.flush()
                    flushed = time.monotonic()
            stream.flush()
