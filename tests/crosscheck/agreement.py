"""Compare two results of an analysis, field by field."""

import math
from dataclasses import fields, is_dataclass

from exactstats.exact import Exact, Undecided


def assert_same(proved, rough, *, rel=1e-9, abs=1e-9, path="result"):
    """Every figure agrees, and all else (counts, names, notes, what is None) is equal.

    A result must hold a figure. Words of refusal need not, nor a tuple picked out of a result.
    """
    found = list(figures(proved, rough, path))
    assert found or isinstance(proved, str | tuple), (path, "has no figures")
    for where, true, value in found:
        assert math.isclose(true, value, rel_tol=rel, abs_tol=abs), (where, true, value)


def figures(proved, rough, path="result"):
    """Give each figure's path and its two values, and check all else on the way."""
    if isinstance(proved, Exact | Undecided):
        assert isinstance(rough, float), (path, proved, rough)
        if isinstance(proved, Undecided):
            assert float(proved.radius) < 1e-100, (path, proved)
        yield path, float(proved.middle if isinstance(proved, Undecided) else str(proved)), rough
        return
    assert type(proved) is type(rough), (path, proved, rough)
    if is_dataclass(proved):
        for name in (field.name for field in fields(proved)):
            if not name.startswith("_"):
                yield from figures(getattr(proved, name), getattr(rough, name), f"{path}.{name}")
    elif isinstance(proved, tuple | list):
        assert len(proved) == len(rough), path
        for index, pair in enumerate(zip(proved, rough, strict=True)):
            yield from figures(*pair, f"{path}[{index}]")
    else:
        assert proved == rough, (path, proved, rough)
