"""Gnumeric and LibreOffice Calc, headless. The formula that runs is the text of the reproducer."""

import math
import shutil
import subprocess
import sys
import tempfile
import weakref
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from exactstats.errors import RunError
from exactstats.validate.runners import Code
from exactstats.validate.runners.replies import NUMBER, Arguments
from exactstats.validate.runners.sessions import Session, installed

_PROGRAMS = {"gnumeric": ("ssconvert", "Gnumeric"), "libreoffice": ("soffice", "LibreOffice")}
_LONG_DIGITS = np.finfo(np.longdouble).precision + 3
# A reader of decimals that rounds twice, or stops at 15 digits, changes some of these.
_AWKWARD = (0.1 + 0.2, 1 - 2.0**-53, 2.0**53 - 1, 1e23, math.pi * 1e-300, -math.e * 1e299, 5e-324)


class Spreadsheet(Session):
    """A call has commas between its arguments, and English names."""

    mistakes = r"#NAME|#N/A|Err:5(01|04|08|09|1[01])|error: ="

    def __init__(self, name: str) -> None:
        program, title = _PROGRAMS[name]
        path = shutil.which(installed([program], title)[0]) or program
        python = sys.executable if name == "gnumeric" else _python_with_uno(path)
        folder = tempfile.mkdtemp(prefix="exactstats-")
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        script = str(Path(__file__).with_name("cell.py"))
        settings = ["LC_ALL=C", f"TMPDIR={folder}", "GSETTINGS_BACKEND=memory"]
        super().__init__(["env", *settings, python, "-I", script, name, path, folder])
        # Gnumeric may work in long doubles, to which 0.1 is not the double 0.1.
        self._separator, self._digits = (",", _LONG_DIGITS) if name == "gnumeric" else (";", 0)
        for number in _AWKWARD:  # A loss on the way would be taken for the spreadsheet's error.
            if (echo := self.ask(Code(NUMBER, "{x}"), {"x": number}, 60)) != number:
                self.stop()
                raise RunError(f"this {title} cannot be judged: it reads {number!r} as {echo}")

    def _request(self, code: Code[Any], arguments: Arguments) -> str:
        call = code.filled(arguments, lambda value: _literal(value, self._digits))
        return "=" + call.replace(",", self._separator)

    def reproducer(self, code: Code[Any], arguments: Arguments) -> str:
        return self._request(code, arguments)


def _literal(value: float, digits: int) -> str:
    """No cell holds an infinity, so 1/0 makes the call an error, as it would be for a user."""
    if math.isinf(value):
        return "1/0"
    if 0 < abs(value) < sys.float_info.min:  # A subnormal number cannot be typed.
        return f"{_literal(value * 2.0**500, digits)} * 2^-500"
    is_short = not digits or Decimal(repr(value)) == value
    return (repr(value).removesuffix(".0") if is_short else f"{value:.{digits}g}").upper()


def _python_with_uno(office: str) -> str:
    """LibreOffice brings a Python of its own, except where it is packaged with the system's."""
    folder = Path(office).resolve().parent
    own = (folder / "python", folder.parent / "Resources" / "python")
    for python in map(str, (*own, "/usr/bin/python3", sys.executable)):
        words = [python, "-I", "-c", "import uno"]
        if shutil.which(python) and not subprocess.run(words, capture_output=True).returncode:
            return python
    raise RunError("the target needs LibreOffice's module uno, but no Python here has it")
