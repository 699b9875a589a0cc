"""What `derive` prints, and what it refuses."""

import re
import shutil
import subprocess

import pytest
import sympy

from exactstats import DomainError
from exactstats.symbolic.derivations import TOPICS, derive

CALLS = [
    *((topic, {}) for topic in TOPICS),
    ("fisher-g", {"n": 2}),
    ("fisher-g", {"n": 20}),
    ("orthogonality", {"k": 3}),
    ("orthogonality", {"k": 1000}),
    ("binomial-limits", {"n": 1, "k": 0}),
    ("binomial-limits", {"n": 10, "k": 10}),
    ("binomial-limits", {"n": 10**6, "k": 456_789}),
    ("poisson-limits", {"k": 0}),
    ("poisson-limits", {"k": 10**6}),
    ("ems", {"n": 1, "k": 2}),
    ("ems", {"n": 6}),
    ("ems", {"k": 999_999}),
]


@pytest.fixture(scope="module")
def derivations():
    return [derive(topic, **options) for topic, options in CALLS]


def test_text_is_ascii_and_fits_a_terminal(derivations):
    for derivation in derivations:
        for line in derivation.text().splitlines():
            assert re.fullmatch(r"[ -~]{0,79}", line), line


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_with_amsmath_alone_and_fits_the_page(derivations, tmp_path):
    body = "\n".join(derivation.latex() for derivation in derivations)
    preamble = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    (tmp_path / "all.tex").write_text(f"{preamble}\n{body}\n\\end{{document}}\n")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stdout[-2000:]
    assert "Overfull \\hbox" not in done.stdout


def test_an_arc_broken_over_lines_reads_back_whole():
    text = derive("fisher-g", n=20).text()
    printed = re.search(r"1/20 <= x <= 1/19.*?P\(G > x\)\s+=(.*?)pdf", text, re.DOTALL)[1]
    assert printed.count("\n") > 3
    x = sympy.Symbol("x")
    # On the first arc the region G <= x is itself a simplex, with side 20 x - 1.
    assert sympy.sympify(" ".join(printed.split())) == (1 - (20 * x - 1) ** 19).expand()


@pytest.mark.parametrize(
    ("topic", "options", "lines"),
    [
        ("fisher-g", {}, ["a(j) = (-1)^(j + 1)*binomial(n, j)", "contact(1/j) = n - 2"]),
        # With two harmonics, G is uniform between 1/2 and 1.
        ("fisher-g", {"n": 2}, ["P(G > x) = 2 - 2*x", "pdf(x) = 2", "Var(G) = 1/48"]),
        ("orthogonality", {"k": 12}, ["for r = 1 to 5:", "sum(sin(pi*r*t/6)^2, t = 0 to 11) = 6"]),
        ("orthogonality", {"k": 7}, ["for r = 1 to 3:", "t = 0 to 6) = 7/2", "for n = 3:"]),
        (
            "binomial-limits",
            {"n": 10, "k": 3},
            ["betainc_regularized(3, 8, 0, p) =", "upper(3, 10) = 4*F/(4*F + 7)", "dfd = 14"],
        ),
        (
            "binomial-limits",
            {"n": 10, "k": 0},
            ["lower(0, 10) = 0", "upper(0, 10) = 1 - (1/2 - confidence/2)^(1/10)"],
        ),
        (
            "binomial-limits",
            {"n": 10, "k": 10},
            ["lower(10, 10) = (1/2 - confidence/2)^(1/10)", "upper(10, 10) = 1"],
        ),
        ("poisson-limits", {"k": 3}, ["uppergamma(4, mu)/gamma(4) =", "df = 6", "df = 8"]),
        (
            "ems",
            {},
            [
                "5  interaction 1  2*(f - 1)        sigma^2 + k*(sigma_a1^2 + sigma_b1^2)/4",
                "error(V_3) = V_4 + V_6 - V_7",
                "estimate(sigma_t^2) = (V_4 - V_7)/f",
                "3  treatments  k - 1            sigma^2 + k*theta_t^2",
            ],
        ),
        ("ems", {"n": 3, "k": 12}, ["5  scatter        5 ", "error(V_4) = V_5 + V_8 - V_9"]),
        # With no residual row, the error variance is still part of every other.
        ("ems", {"k": 4}, ["sigma^2 + 4*sigma_a2^2 + 4*alpha_2^2*f", "error(V_3) = V_5"]),
    ],
)
def test_known_results_are_printed(topic, options, lines):
    text = derive(topic, **options).text()
    assert [line for line in lines if line not in text] == []


@pytest.mark.parametrize(
    ("topic", "options", "message"),
    [
        ("fisher_g", {}, "did you mean fisher-g"),
        ("fisher-g", {"k": 3}, "does not take k; it takes n"),
        ("fisher-g", {"n": 1}, "n must be an integer of at least 2"),
        ("fisher-g", {"n": 21}, "n must be at most 20"),
        ("orthogonality", {"n": 12}, "does not take n; it takes k"),
        ("orthogonality", {"k": 2.5}, "k must be an integer"),
        ("binomial-limits", {"n": 10}, "k is missing"),
        ("binomial-limits", {"k": 0}, "n is missing"),
        ("binomial-limits", {"n": 10, "k": 11}, "k must be at most n"),
        ("poisson-limits", {"k": -1}, "k must be an integer of at least 0"),
        ("ems", {"n": 0}, "n must be an integer of at least 1"),
        ("ems", {"n": 13}, "n must be at most 12"),
        ("ems", {"n": 3, "k": 5}, "k must be an integer of at least 6"),
    ],
)
def test_bad_options_are_named(topic, options, message):
    with pytest.raises(DomainError, match=message):
        derive(topic, **options)
