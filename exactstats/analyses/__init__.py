"""The analyses, one folder each, named as its command and as its function in both layers.

A folder holds `__init__` (the front, which declares and checks the arguments), `exact` and
`numeric` (the two solvers), `result`, `report` and `command`. Nothing lists the folders, and each
part is imported only when it is used. `inputs` and `linear` hold what several analyses share,
and `many` runs any of them on many series.
"""

import os
from importlib import import_module
from types import ModuleType
from typing import Literal

_SHARED = ("inputs", "linear", "many")

NAMES = tuple(
    sorted(
        entry.name
        for entry in os.scandir(__path__[0])
        if entry.name not in _SHARED and os.path.exists(os.path.join(entry, "__init__.py"))
    )
)


def part(name: str, role: Literal["exact", "numeric", "result", "command"]) -> ModuleType:
    """Import one part of the analysis that is called `name`."""
    return import_module(f"{__name__}.{name}.{role}")
