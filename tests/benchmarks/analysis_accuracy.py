"""Validate the analyses of each target, and rewrite the table at the end of the page.

python -m tests.benchmarks.analysis_accuracy docs/validating-analyses.md
"""

import argparse
import platform
from pathlib import Path

from exactstats.validate import validate_analysis

TARGETS = ("scipy", "statsmodels", "r", "numeric")
MARK = "<!-- The rest of this page is generated. -->"
OPENING = """
`python -m tests.benchmarks.analysis_accuracy docs/validating-analyses.md` wrote this table on
{machine}, from {cases} data sets for each analysis, with seed 0. In brackets are the family and
grade at which a fault or limit begins. Each example recurred in a new process. The table says
nothing of other versions.

| Target | Analysis | Routine | Findings | Limits |
|---|---|---|---|---|"""


def described(finding):
    assert finding.repeats, finding
    family, grade = min(finding.families.items(), key=lambda pair: pair[1])
    return f"{finding.kind} ({family}, {grade})"


def affected(finding):
    names = ", ".join(f"`{name}`" for name in finding.statistics)
    return names and f" in {names}"


def rows(report):
    clean = []
    for routine in report.routines:
        assert not routine.shortfall, routine.shortfall
        if not routine.findings + routine.limits:
            clean.append(routine)
            continue
        findings = "; ".join(described(finding) + affected(finding) for finding in routine.findings)
        limits = "; ".join(map(described, routine.limits))
        yield routine.analysis, f"`{routine.routine}`", findings or "none", limits
    if clean:
        analyses = ", ".join(dict.fromkeys(routine.analysis for routine in clean))
        names = ", ".join(dict.fromkeys(f"`{routine.routine}`" for routine in clean))
        yield analyses, names, "none", ""


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("page", type=Path)
    parser.add_argument("--cases", type=int, default=182)
    options = parser.parse_args()
    machine = f"{platform.machine()} {platform.system()}"
    lines = [MARK, OPENING.format(machine=machine, cases=options.cases)]
    for target in TARGETS:
        report = validate_analysis(target=target, cases=options.cases)
        lines += [f"| {' | '.join((report.target, *row))} |" for row in rows(report)]
    kept = options.page.read_text(encoding="utf-8").partition(MARK)[0]
    options.page.write_text(kept + "\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
