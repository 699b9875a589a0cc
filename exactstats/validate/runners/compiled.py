"""C, C++ and Java. The calls are compiled into one program, which reads their arguments.

A reproducer is a shell command that compiles the same call with the same variables.
"""

import os
import re
import shlex
import shutil
import subprocess
import tempfile
import weakref
from abc import abstractmethod
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from exactstats.errors import RunError
from exactstats.validate.runners import DEFAULTS, PLACEHOLDER, Code
from exactstats.validate.runners.pipes import Process
from exactstats.validate.runners.replies import Arguments, clipped, spelt
from exactstats.validate.runners.sessions import Session, installed

_BUILD_SECONDS = 1800
_C_HEADERS = "#include <math.h>\n#include <stdio.h>\n#include <stdlib.h>"
_C = r"""%(imports)s
#ifdef __cplusplus
#include <exception>
#endif
static double exactstats_call(const double *a__) {
  switch ((int) a__[0]) {
%(cases)s
  }
  return 0;
}
int main(void) {
  char line[8192];
  %(setup)s;
  for (puts("\n@@"); fflush(stdout), fgets(line, sizeof line, stdin);) {
    double a[256];
    char *rest = line;
    for (int i = 0; i < 256 && *rest != '\n'; i++) a[i] = strtod(rest, &rest);
#ifdef __cplusplus
    try { printf("\n@@ %%a\n", exactstats_call(a)); }
    catch (const std::exception &error) { printf("\n@@ error: %%s\n", error.what()); }
    catch (...) { puts("\n@@ error: an exception"); }
#else
    printf("\n@@ %%a\n", exactstats_call(a));
#endif
  }
}
"""
_JAVA = r"""%(imports)s
public class Main {
  static double call(double[] a__) throws Throwable {
    switch ((int) a__[0]) {
%(cases)s
    }
    return 0;
  }
  public static void main(String[] words) throws Throwable {
    %(setup)s;
    System.out.println("\n@@");
    java.util.Scanner input = new java.util.Scanner(System.in);
    while (input.hasNextLine()) {
      double[] a = java.util.Arrays.stream(input.nextLine().split(" "))
          .mapToDouble(Double::parseDouble).toArray();
      try { System.out.println("\n@@ " + Double.toHexString(call(a))); }
      catch (Throwable error) { System.out.println("\n@@ error: " + error); }
    }
  }
}
"""


class Compiled(Session):
    """Each argument is a variable of the `type`. The statements of `setup` run before any call."""

    _GREETING: str
    """A statement that replies with the text for which %s stands."""

    def __init__(self, type: str, setup: str) -> None:
        super().__init__()
        self._type, self._setup = type, setup
        self._built: dict[Code[Any], tuple[list[str], int, list[str]]] = {}
        self._folder = tempfile.mkdtemp(prefix="exactstats-")
        weakref.finalize(self, shutil.rmtree, self._folder, ignore_errors=True)

    @abstractmethod
    def _build(self, folder: Path, parts: dict[str, str]) -> list[str]:
        """Compile a program of these parts, and give the command that runs it."""

    def admit(self, codes: Sequence[Code[Any]]) -> None:
        if codes[0] not in self._built:
            new = [code for code in dict.fromkeys(codes) if code not in self._built]
            imports = dict.fromkeys(code.imports for code in new)
            cases = (
                f"case {number}: {{ {self._variables(code, lambda i, _: f'a__[{i + 1}]')}"
                f"return {_call(code)}; }}"
                for number, code in enumerate(new)
            )
            parts = {"imports": "\n".join(imports), "cases": "\n".join(cases), "setup": self._setup}
            words = self._build(Path(tempfile.mkdtemp(dir=self._folder)), parts)
            self._built |= {code: (words, n, _names(code)) for n, code in enumerate(new)}
        super().admit(codes)

    def text(self, imports: str, expression: str) -> str:
        parts = {"imports": imports, "cases": "", "setup": self._GREETING % expression}
        self._end()
        self._words = self._build(Path(tempfile.mkdtemp(dir=self._folder)), parts)
        self._started()
        self._end()
        return self.version

    def _variables(self, code: Code[Any], value: Callable[[int, str], str]) -> str:
        cast = "(float) " * (self._type == "float")
        return "".join(
            f"{self._type} {name}_ = {cast}{value(place, name)}; "
            for place, name in enumerate(_names(code))
        )

    def _ready(self, code: Code[Any]) -> Process:
        if self._built[code][0] is not self._words:
            self._end()
            self._words = self._built[code][0]
        return self._started()

    def _request(self, code: Code[Any], arguments: Arguments) -> str:
        _, number, names = self._built[code]
        return " ".join([str(number), *(_value(arguments, name) for name in names)])

    def _run(self, words: Sequence[str]) -> None:
        try:
            done = subprocess.run(words, capture_output=True, timeout=_BUILD_SECONDS, check=False)
        except (OSError, subprocess.TimeoutExpired) as error:
            raise RunError(f"cannot run {words[0]}: {clipped(str(error))}") from None
        if done.returncode:
            said = (done.stderr + done.stdout).decode(errors="replace")
            said = re.sub(rf"{re.escape(self._folder)}\S*", "", said)
            first = re.search(r"(error:|undefined reference|cannot find).*(\n.*)?", said)
            raise RunError(
                f"{self.source or 'the target'} does not compile: "
                + clipped(re.sub(r"case \d+: \{.*?return", "in", first[0]) if first else said)
            )


class C(Compiled):
    """`language` is c or c++. The `options` follow the source, as libraries must."""

    _GREETING = r'printf("@@ %%s\n", %s)'

    def __init__(
        self, language: str, command: Sequence[str], options: Sequence[str], type: str, setup: str
    ) -> None:
        compiler = installed(command or ["cc" if language == "c" else "c++"], "a compiler")
        super().__init__(type, setup)
        # An undeclared function would be taken to return an int.
        strict = ["-Werror=implicit-function-declaration"] * (language == "c")
        self._before = [*compiler, *strict, "-x", language]
        self._after = ["-x", "none", *options, "-lm", "-o"]

    def _build(self, folder: Path, parts: dict[str, str]) -> list[str]:
        source, program = folder / "source", str(folder / "calls")
        source.write_text(f"{_C_HEADERS}\n{_C % parts}", encoding="utf-8")
        self._run([*self._before, str(source), *self._after, program])
        return [program]

    def reproducer(self, code: Code[Any], arguments: Arguments) -> str:
        # A compiler would work out a call on constants by itself, without the library.
        variables = self._variables(code, lambda _, name: f'atof("{_value(arguments, name)}")')
        setup = f"{self._setup}; " * bool(self._setup)
        main = (
            f'int main(void) {{ {setup}{variables}printf("%.17g\\n", (double) ({_call(code)})); }}'
        )
        lines = shlex.join([*_C_HEADERS.splitlines(), *code.imports.splitlines(), main])
        build = shlex.join([*self._before, "-", *self._after, "case"])
        return f"printf '%s\\n' {lines} | {build} && ./case"


class Java(Compiled):
    """The user's `CLASSPATH` comes first. A place that does not exist is left out."""

    _GREETING = 'System.out.println("@@ " + %s)'

    def __init__(self, classpath: Sequence[str], type: str, setup: str) -> None:
        installed(["javac"], "a Java development kit")
        super().__init__(type, setup)
        places = [*os.environ.get("CLASSPATH", "").split(os.pathsep), *classpath]
        found = (p for p in map(os.path.expanduser, places) if "*" in p or os.path.exists(p))
        self._path = os.pathsep.join(found) or "."

    def _build(self, folder: Path, parts: dict[str, str]) -> list[str]:
        (source := folder / "Main.java").write_text(_JAVA % parts, encoding="utf-8")
        self._run(
            ["javac", "-encoding", "UTF-8", "-cp", self._path, "-d", str(folder), str(source)]
        )
        return ["java", "-cp", f"{folder}{os.pathsep}{self._path}", "Main"]

    def reproducer(self, code: Code[Any], arguments: Arguments) -> str:
        variables = self._variables(
            code, lambda _, name: _value(arguments, name).replace("Infinity", "1.0 / 0")
        )
        setup = f"{self._setup}; " * bool(self._setup)
        call = f"{{ {setup}{variables}System.out.println((double) ({_call(code)})); }}"
        lines = shlex.join([*code.imports.splitlines(), call])
        return f"printf '%s\\n' {lines} | jshell --class-path {shlex.quote(self._path)} -"


def _names(code: Code[Any]) -> list[str]:
    return [*dict.fromkeys(PLACEHOLDER.findall(code.text))]


def _call(code: Code[Any]) -> str:
    return code.filled({name: f"{name}_" for name in _names(code)}, str)


def _value(arguments: Arguments, name: str) -> str:
    return spelt(float(arguments[name] if name in arguments else DEFAULTS[name]))
