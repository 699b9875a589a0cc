"""Write, compare and plot the result of any analysis, from either layer.

What is particular to each is in the module `report` of its folder.
"""

import io
import math
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, SupportsFloat

from exactstats.analyses.report import fit_labels, plotted
from exactstats.analyses.result import Analysis, Caution, Layout, values_of
from exactstats.errors import CallError, DomainError, PrecisionError, quoted
from exactstats.overwriting import replacing
from exactstats.reports.output import Destination, chosen_format, deliver, json_float, rendered
from exactstats.reports.sheets import Block, Records, Sheet

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PICTURES = ("png", "svg", "pdf")
_DOUBLE_DIGITS = 16
_LONGEST_LIST = 10


def write_analysis(
    result: Any,
    output: Destination = None,
    *,
    format: str | None = None,
    name: str = "the series",
    compare: Any = None,
    digits: int = 8,
    full: bool = False,
    notify: Callable[[str], None] | None = None,
) -> None:
    """Write a result. `name` says what the data are, and `digits` how to print floats.

    With `compare`, the numeric layer's result for the same data, show the digits on which the two
    agree. `full` adds the long tables that text leaves out; JSON always has them. Warnings that
    can void the result come first, and each is also given to `notify`.
    """
    layout, format = _layout(result), chosen_format(format, output)

    show = partial(shown, digits=digits)
    blocks, sheet = layout.blocks(result, name, show, full), layout.sheet(result, show)
    warnings = [block for block in blocks if isinstance(block, Caution)]
    blocks = _warnings_first(blocks)
    data = {"warnings": warnings, **as_data(result)} if format == "json" else {}
    if notify is not None:
        for warning in warnings:
            notify(f"warning: {warning}")
    if compare is not None:
        rows = list(_agreement(result, compare, ""))
        header = ["figure", "exact", "numeric", "digits"]
        sheet = Sheet(
            ["statistic", *header[1:]],
            lambda: ([p, str(a), str(b), str(d)] for p, a, b, d in rows),
            rough=True,
        )
        about = "The digits on which the two layers agree. Of a long list, the worst is shown."
        blocks = [*blocks, about, sheet]
        data["comparison"] = [dict(zip(header, map(as_data, row), strict=True)) for row in rows]
    deliver(rendered(format, blocks, sheet, data), output)


def shown(figure: Any, digits: int = 8) -> str:
    if not isinstance(figure, float):
        return "" if figure is None else str(figure)
    return repr(figure) if digits > _DOUBLE_DIGITS else f"{figure:.{digits}g}"


def _warnings_first(blocks: Sequence[Block]) -> list[Block]:
    warnings = [f"Warning: {block}" for block in blocks if isinstance(block, Caution)]
    return [*warnings, *(block for block in blocks if not isinstance(block, Caution))]


def page(result: Analysis) -> list[Block]:
    return _warnings_first(result._layout().blocks(result, "the series", shown, False))


def records(result: Analysis) -> Records:
    sheet = result._layout().sheet(result, lambda figure: figure)
    return sheet.header, sheet.rows()


def _layout(result: object) -> Layout[Any]:
    if not isinstance(result, Analysis):
        raise CallError(f"{quoted(result)} is not the result of an analysis")
    return result._layout()


def as_data(item: Any) -> Any:
    """An exact figure becomes a string, and a float a number."""
    if item is None or isinstance(item, int | str):
        return item
    if isinstance(item, float):
        return json_float(item)
    if isinstance(item, tuple):
        return [as_data(element) for element in item]
    if isinstance(item, Mapping):
        return {name: as_data(value) for name, value in item.items()}
    if _is_result(item):
        return {name: as_data(getattr(item, name)) for name in _names(item)}
    return str(item)


def _names(result: Any) -> list[str]:
    """A field whose name starts with an underscore is there only for the plot."""
    return [
        field.name
        for field in fields(result)
        if not field.name.startswith("_")
        and (not field.metadata.get("unless_empty") or getattr(result, field.name))
    ]


def _is_result(item: Any) -> bool:
    return is_dataclass(item) and type(item).__module__.startswith("exactstats.analyses")


def _agreement(exact: Any, numeric: Any, path: str) -> Iterator[tuple[str, Any, Any, int]]:
    if _is_result(exact) and type(exact) is type(numeric):
        for name in _names(exact):
            pair = getattr(exact, name), getattr(numeric, name)
            yield from _agreement(*pair, f"{path}.{name}".lstrip("."))
    elif _is_result(exact) or _is_result(numeric):
        yield path, _presence(exact), _presence(numeric), 0
    elif isinstance(exact, Mapping) and isinstance(numeric, Mapping):
        for name in {**exact, **numeric}:
            yield from _agreement(exact.get(name), numeric.get(name), f"{path}.{name}")
    elif isinstance(exact, tuple) or isinstance(numeric, tuple):
        if exact is None or numeric is None or len(exact) != len(numeric):
            yield path, _presence(exact), _presence(numeric), 0
            return
        pairs = enumerate(zip(exact, numeric, strict=True))
        rows = [row for i, pair in pairs for row in _agreement(*pair, f"{path}[{i}]")]
        yield from rows if len(rows) <= _LONGEST_LIST else [min(rows, key=lambda row: row[3])]
    elif isinstance(exact, float) and exact == numeric:
        return  # It is not proved: both layers took it from one routine, so this is no check.
    elif isinstance(numeric, float) and exact is not None:
        yield path, exact, numeric, agreed_digits(exact, numeric)
    elif exact != numeric:
        yield path, exact, numeric, 0


def _presence(item: Any) -> str:
    """Describe a part of a result that the two layers do not both have in the same shape."""
    if isinstance(item, tuple):
        return f"{len(item)} items"
    return "none" if item is None else "given"


def agreed_digits(exact: Any, numeric: float) -> int:
    """Count the leading digits that a float shares with the true value, up to 16."""
    try:
        true = float(exact)
    except PrecisionError:
        return 0
    if true == numeric:
        # A value beyond the doubles also rounds to 0 or to infinity, but shares no digit with it.
        return _DOUBLE_DIGITS if 0 < abs(true) < math.inf or exact == numeric else 0
    error = abs(numeric - true) / abs(true) if true else math.inf
    return min(_DOUBLE_DIGITS, int(-math.log10(error))) if error < 1 else 0


def picture_format(path: str | os.PathLike[str]) -> str:
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in _PICTURES:
        raise DomainError(f"the name of a plot must end in .png, .svg or .pdf, not {quoted(path)}")
    return kind


def plot_analysis(
    result: Any, path: str | os.PathLike[str] | None = None, *, name: str = "the series"
) -> "Figure":
    """Draw a result, and give the Matplotlib figure. With a `path`, save it as PNG, SVG or PDF."""
    import warnings

    import numpy as np

    from exactstats.reports.picture import Picture, plain_text

    layout, picture = _layout(result), io.BytesIO()
    kind = None if path is None else picture_format(path)
    with plain_text():
        figure = Picture(figsize=(8, 4.5), dpi=120, layout="constrained")
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.filterwarnings("ignore", "Glyph .* missing")
            try:
                layout.draw(figure, result, name)
                fit_labels(figure)
                if kind:
                    figure.savefig(picture, format=kind)
            except (ValueError, OverflowError):
                if any(map(_is_vast, values_of(result))):
                    raise PrecisionError(
                        "values so near the end of float64's range cannot be drawn; rescale them"
                    ) from None
                raise
    if path is not None:
        with replacing(Path(path)) as draft:
            draft.write_bytes(picture.getvalue())
    return figure


def _is_vast(value: object) -> bool:
    return isinstance(value, SupportsFloat) and abs(plotted(value)) > 1e300
