"""Open a library from its file: one in this folder, or the user's own."""

import os
import sys
import tomllib
from collections.abc import Iterable, Mapping
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass
from importlib import import_module, metadata
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Literal

from exactstats.errors import DomainError, RunError, unknown
from exactstats.sampling.precisions import FLOAT64, Precision
from exactstats.validate.analyses.cases import lookup
from exactstats.validate.runners import Code, Runner
from exactstats.validate.runners.batches import Batches
from exactstats.validate.runners.compiled import C, Java
from exactstats.validate.runners.dialect import Dialect
from exactstats.validate.runners.node import Node
from exactstats.validate.runners.program import Program
from exactstats.validate.runners.python import Python
from exactstats.validate.runners.r import R
from exactstats.validate.runners.replies import STATISTICS, described
from exactstats.validate.runners.sessions import Session
from exactstats.validate.runners.spreadsheets import Spreadsheet
from exactstats.validate.targets import AnalysisRoutine, Routine, Target
from exactstats.validate.targets.calls import Calls, filled, statements
from exactstats.validate.targets.files import checked, read

_FOLDER = files(__package__)


@dataclass(frozen=True)
class BuiltInTarget:
    """A library that `validate` knows by `name`. Its `version` is None if it is not installed.

    `install` is a shell command for Debian or Ubuntu. Each of the `precisions` is a value for
    `validate`'s option of that name. `offers` has "functions", "analyses" or both.
    """

    name: str
    title: str
    version: str | None
    install: str
    precisions: tuple[str, ...]
    offers: tuple[str, ...]


def built_in_targets(only: Iterable[str] = ()) -> list[BuiltInTarget]:
    """List the built-in targets, or `only` those named, and look for each on this machine.

    >>> (scipy,) = built_in_targets(["scipy"])
    >>> scipy.title, scipy.version is not None, scipy.install
    ('SciPy', True, 'pip install scipy')
    """
    found = []
    for name in ([only] if isinstance(only, str) else list(only)) or names():
        if name not in names():
            raise DomainError(unknown("target", name, names()))
        file = description(name)
        precisions = (str(file.get(p, p)) for p in file["precisions"] if p in file or p != "digits")
        offers = tuple(part for part in ("functions", "analyses") if part in file)
        found.append(
            BuiltInTarget(
                name, file["title"], _version(file), _install(file), (*precisions,), offers
            )
        )
    return found


def _install(file: Mapping[str, Any]) -> str:
    return str(file.get("install", f"pip install {file['package']}" if "package" in file else ""))


def _version(file: Mapping[str, Any]) -> str | None:
    if package := file.get("package"):
        if find_spec(package) is None:
            return None
        with suppress(metadata.PackageNotFoundError):  # An import can take seconds.
            return metadata.version(package)
    try:
        runner, version = _opened(file, {}, FLOAT64, {"type": "double"})
    except RunError:
        return None
    runner.stop()
    return version


def names() -> list[str]:
    return sorted(f.name[:-5] for f in _FOLDER.iterdir() if f.name.endswith(".toml"))


def description(name: str | os.PathLike[str]) -> dict[str, Any]:
    """The contents of a built-in library's file, or of the file at a path."""
    if name in names():
        return checked(tomllib.loads((_FOLDER / f"{name}.toml").read_text(encoding="utf-8")))
    if str(name).lower().endswith(".toml") or os.path.isfile(str(name)):
        return read(str(name))
    if str(name).lower() in ("excel", "sheets", "google-sheets"):
        raise DomainError(
            f"{name} cannot be run from here; `exactstats vectors --output scores.xlsx` "
            "writes a workbook that scores it"
        )
    raise DomainError(
        unknown("target", str(name), names(), "see exactstats targets, or give FILE.toml")
    )


def library(
    name: str | os.PathLike[str],
    part: Literal["functions", "analyses"],
    precision: Precision = FLOAT64,
) -> Target:
    """Open a library, with the modules loaded that this `part` of it needs."""
    file, source = description(name), "" if name in names() else str(name)
    if ("digits" if precision.digits else precision.name) not in file["precisions"]:
        known = ", ".join(file["precisions"])
        raise DomainError(f"{file['title']} works in {known}, not in {precision.name}")
    words = {"folder": str(Path(source).absolute().parent), "type": precision.name}
    if file["runner"] in ("c", "c++", "java"):
        words["type"] = "double" if precision.is_double else "float"
    if source and file["runner"] == "python":
        sys.path += [folder for folder in (words["folder"], "") if folder not in sys.path]
    runner, version = _opened(file, file.get(part, {}), precision, words)
    if isinstance(runner, Batches):
        runner.source = source
    analyses: dict[str, list[AnalysisRoutine]] = {}
    try:
        for entry in file.get("analyses", {}).get("routines", ()):
            code = Code(STATISTICS, statements(entry.pop("code"), file["runner"]))
            of_analysis = analyses.setdefault(lookup(entry.pop("analysis")).name, [])
            of_analysis.append(Routine(runner=runner, code=code, **entry))
        calls = Calls(file, runner, words, source)
    except BaseException:
        runner.stop()
        raise
    title = f"{file['title']} {version}".strip()
    return Target(title, runner, calls.routine, analyses, calls.functions)


def _opened(
    file: Mapping[str, Any], part: Mapping[str, Any], precision: Precision, words: dict[str, str]
) -> tuple[Runner, str]:
    """A runner that has found the library, and the version. Failing that, say how to install it."""
    try:
        runner, version = _runner(file, part, precision, words)
        if "version" in file and isinstance(runner, Session):
            imports = statements(filled(file["version"].get("imports", ""), words), file["runner"])
            version = runner.text(imports, filled(file["version"]["call"], words))
            version = version.replace("_", ".")
    except RunError as error:
        if not _install(file) or str(error).startswith("cannot import"):
            raise
        why = "" if "package" in file else f"\n({str(error)[:150]})"
        raise RunError(
            f"{file.get('package', file['title'])} is not installed here: {_install(file)}{why}"
        ) from None
    return runner, version


def _runner(
    file: Mapping[str, Any], part: Mapping[str, Any], precision: Precision, words: dict[str, str]
) -> tuple[Runner, str]:
    """The runner that a file asks for, and the library's version if that is known."""
    command, options, classpath = (
        [filled(word, words) for word in file.get(key, ())]
        for key in ("command", "options", "classpath")
    )
    setup = " ".join(filled(part.get("setup", ""), words).splitlines()).strip().rstrip(";")
    match file["runner"]:
        case "r":
            return (r := R(command)), r.version * (file["title"] == "R")
        case "c" | "c++":
            return C(file["runner"], command, options, words["type"], setup), ""
        case "java":
            return Java(classpath, words["type"], setup), ""
        case "node":
            return Node(command), ""
        case "gnumeric" | "libreoffice":
            sheet = Spreadsheet(file["runner"])
            return sheet, sheet.version * (file["title"].lower() == file["runner"])
        case "program":
            return Program(command, precision), ""
    package = file.get("package")
    for module in filter(None, (package, *part.get("preload", ()))):
        try:
            with redirect_stdout(sys.stderr):
                import_module(module)
        except Exception as error:
            if isinstance(error, ModuleNotFoundError) and error.name == package:
                raise RunError(f"{package} is not installed") from None
            raise RunError(f"cannot import {module}: {described(error)}") from None
    setup = statements(filled(part.get("setup", ""), words), "python")
    dialect = Dialect(precision, wide_floats=True, setup=setup)
    runner = Python({}, part.get("gigabytes", 0) << 30, dialect, part.get("compiles", False))
    return runner, str(getattr(sys.modules.get(package or ""), "__version__", ""))
