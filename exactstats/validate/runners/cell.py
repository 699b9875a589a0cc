"""The far end of a spreadsheet's runner: recalculate one cell for each formula that is read.

It is run as a script, perhaps by another Python, so it imports nothing of this package. A cell's
value is taken as the double that it holds, and never as the text that it shows.
"""

import ctypes
import hashlib
import os
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

Opened = tuple[str, Callable[[str], str]]
"""The version, and a function from a formula to the reply."""

# Each one's code for a result that is a number, and no text or error.
_GNUMERIC_NUMBER, _CALC_NUMBER = 40, 1


def gnumeric(program: str, folder: Path) -> Opened:
    """Load the library of which `ssconvert` and Gnumeric's window are both thin fronts."""
    version = subprocess.check_output([program, "--version"], text=True).split("'")[1]
    name = f"libspreadsheet-{version}.{'dylib' if sys.platform == 'darwin' else 'so'}"
    beside = Path(program).resolve().parents[1] / "lib" / name
    library = ctypes.CDLL(str(beside) if beside.exists() else name, ctypes.RTLD_GLOBAL)

    def call(function: str, *arguments: object, gives: Any = ctypes.c_void_p) -> Any:
        library_function = getattr(library, function)
        library_function.restype = gives
        result = library_function(*arguments)
        return ctypes.c_void_p(result) if gives is ctypes.c_void_p else result

    call("gnm_pre_parse_init", 1, (ctypes.c_char_p * 2)(program.encode(), None))
    call("gnm_init")
    call("gnm_plugins_init", call("gnm_cmd_context_stderr_new"))
    sheet = call("workbook_sheet_by_index", call("workbook_new_with_sheets", 1), 0)
    cell = call("sheet_cell_fetch", sheet, 0, 0)

    def entered(formula: str) -> tuple[object, str]:
        call("sheet_cell_set_text", cell, formula.encode(), None)
        call("gnm_app_recalc")
        value = call("gnm_cell_get_value", cell)
        return value, call("value_peek_string", value, gives=ctypes.c_char_p).decode()

    # It may be built on long doubles, as Debian's is. ctypes rounds those to the nearest double.
    number = ctypes.c_longdouble if entered("=1 + 2^-60 > 1")[1] == "TRUE" else ctypes.c_double

    def recalculate(formula: str) -> str:
        value, shown = entered(formula)
        if call("value_type_of", value, gives=ctypes.c_int) != _GNUMERIC_NUMBER:
            return f"error: {shown}"
        return float.hex(call("value_get_as_float", value, gives=number))

    return version, recalculate


def libreoffice(program: str, folder: Path) -> Opened:
    """Start an office of our own, whose settings are in `folder` and not the user's."""
    uno = import_module("uno")

    def setting(name: str, value: object) -> tuple[object]:
        return (uno.createUnoStruct("com.sun.star.beans.PropertyValue", Name=name, Value=value),)

    address = f"pipe,name={folder.name};urp;"
    options = ["--headless", "--norestore", "--nolockcheck", f"--accept={address}"]
    office = subprocess.Popen(
        [program, f"-env:UserInstallation={folder.as_uri()}", *options],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
    )
    local = uno.getComponentContext().ServiceManager
    resolver = local.createInstance("com.sun.star.bridge.UnoUrlResolver")
    services = None
    while services is None:
        if office.poll() is not None:
            sys.exit(f"{program} exited with status {office.returncode}")
        time.sleep(0.03)
        with suppress(Exception):
            services = resolver.resolve(f"uno:{address}StarOffice.ServiceManager")
    # The office will be killed, and would leave its two sockets behind.
    digest = hashlib.md5(folder.resolve().as_uri().encode("utf-16-le"), usedforsecurity=False)
    for name in (folder.name, "SingleOfficeIPC_" + "".join(f"{b:x}" for b in digest.digest())):
        Path(f"/tmp/OSL_PIPE_{os.getuid()}_{name}").unlink(missing_ok=True)
    desktop = services.createInstance("com.sun.star.frame.Desktop")
    book = desktop.loadComponentFromURL(
        "private:factory/scalc", "_blank", 0, setting("Hidden", True)
    )
    book.lockControllers()
    book.IsUndoEnabled = False
    cell = book.Sheets.getByIndex(0).getCellByPosition(0, 0)

    def recalculate(formula: str) -> str:
        cell.FormulaLocal = formula
        value = cell.getValue()
        if not value and cell.FormulaResultType2 != _CALC_NUMBER:
            return f"error: {cell.getString()}"
        return float.hex(value)

    settings = services.createInstance("com.sun.star.configuration.ConfigurationProvider")
    product = settings.createInstanceWithArguments(
        "com.sun.star.configuration.ConfigurationAccess",
        setting("nodepath", "/org.openoffice.Setup/Product"),
    )
    return product.ooSetupVersionAboutBox, recalculate


if __name__ == "__main__":
    version, recalculate = globals()[sys.argv[1]](sys.argv[2], Path(sys.argv[3]))
    print(f"\n@@ {version}", flush=True)
    for line in sys.stdin:
        print(f"\n@@ {recalculate(line.strip())}", flush=True)
