"""Compare two results of an analysis, field by field."""

import math
from dataclasses import fields, is_dataclass

from exactstats.exact import Exact, Undecided


def assert_same(proved, rough, *, rel=1e-9, abs=1e-9, path="result"):
    """Every figure agrees, and all else (counts, names, notes, what is None) is equal."""
    if is_dataclass(proved) and not isinstance(proved, Undecided):
        assert type(proved) is type(rough), path
        for name in (field.name for field in fields(proved) if field.compare):
            pair = getattr(proved, name), getattr(rough, name)
            assert_same(*pair, rel=rel, abs=abs, path=f"{path}.{name}")
    elif isinstance(proved, tuple):
        assert len(proved) == len(rough), path
        for index, pair in enumerate(zip(proved, rough, strict=True)):
            assert_same(*pair, rel=rel, abs=abs, path=f"{path}[{index}]")
    elif isinstance(proved, Exact | Undecided):
        assert isinstance(rough, float), (path, proved, rough)
        if isinstance(proved, Undecided):
            assert float(proved.radius) < 1e-100, (path, proved)
        value = float(proved.middle if isinstance(proved, Undecided) else str(proved))
        assert math.isclose(value, rough, rel_tol=rel, abs_tol=abs), (path, proved, rough)
    else:
        assert proved == rough, (path, proved, rough)
