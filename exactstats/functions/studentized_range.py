"""The studentized range, on which Tukey's comparisons rest."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from exactstats.catalog import family

if TYPE_CHECKING:
    from flint import fmpq

    from exactstats.proved.laws.base import Law


def kernel(k: fmpq, df: fmpq | float) -> Law:
    from exactstats.proved.laws.studentized import Studentized, contrasts

    return Studentized(contrasts(int(k) - 1), df)


def routine(k: Any, df: Any) -> Any:
    from exactstats.multiprecision.studentized import Studentized

    return Studentized(FAMILY, k, df)


def studentized(cdf: str, pdf: str) -> dict[str, str]:
    """Divide a variable, whose functions are given at {w}, by a root mean square."""
    weight, at = "chi.pdf(s, df, scale=1/sqrt(df))", {"w": "x*s"}
    return {
        "pdf": f"integral(s*{weight}*{pdf.format(**at)}, s, 0, inf)",
        "cdf": f"integral({weight}*{cdf.format(**at)}, s, 0, inf)",
    }


_INSIDE = "(ndtr(z + {w}) - ndtr(z))"

FAMILY = family(
    "studentized_range",
    title="studentized range",
    about="""The range of k standard normal variables, over an independent estimate of their
        standard deviation on df degrees of freedom. It is the q of Tukey's HSD test. At df = inf
        it is the range itself. k must be whole, which SciPy does not demand.""",
    parameters={"k": "integer [2, inf)", "df": "(0, inf]"},
    support=("0", "inf"),
    identities=studentized(
        f"integral(k*norm.pdf(z)*{_INSIDE}**(k - 1), z, -inf, inf)",
        f"integral(k*(k - 1)*norm.pdf(z)*norm.pdf(z + {{w}})*{_INSIDE}**(k - 2), z, -inf, inf)",
    ),
    usual={"k": (2, 100), "df": (1, 1e4)},
    example={"x": "3.5", "k": "3", "df": "12"},
    kernel=kernel,
    routine=routine,
)
