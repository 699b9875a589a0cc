"""SciPy, and our own float64 layer."""

from operator import attrgetter
from typing import Any

from exactstats import __version__
from exactstats.catalog import Function
from exactstats.sampling.space import Case
from exactstats.validate.targets.callables import PythonTarget, python_arguments

# The catalog takes its names, argument order and conventions from these.
_SAME_NAME = "norm t chi2 f beta gamma binom poisson nbinom gumbel_r gumbel_l invweibull"
_SAME_NAME += " ncx2 ncf nct"
_IN_SCIPY = {name: name for name in _SAME_NAME.split()} | {"schuster": "expon"}
_INTERVAL_END = {"lower": "low", "upper": "high"}


def _call_scipy(name: str, *case: Any) -> object:
    from scipy import stats

    family, method = name.split(".")
    if family == "clopper_pearson":
        k, n, confidence = case
        interval = stats.binomtest(k, n, 0.0).proportion_ci(confidence, method="exact")
        return getattr(interval, _INTERVAL_END[method])
    return getattr(getattr(stats, _IN_SCIPY[family]), method)(*case)


class SciPy(PythonTarget):
    def __init__(self) -> None:
        import scipy.stats  # Once, here, so that a restart does not import it again.

        super().__init__(f"SciPy {scipy.__version__}", _call_scipy)

    def offers(self, function: Function) -> bool:
        return function.family.name in (*_IN_SCIPY, "clopper_pearson")

    def reproducer(self, function: Function, case: Case) -> str:
        if function.family.name == "clopper_pearson":
            k, n, confidence = case
            end = _INTERVAL_END[function.method]
            call = f"binomtest({k}, {n}, 0.0).proportion_ci({confidence!r}, method='exact').{end}"
        else:
            call = f"{_IN_SCIPY[function.family.name]}.{function.method}({python_arguments(case)})"
        return f"from scipy import stats; print(stats.{call})"


def _call_numeric(name: str, *case: float) -> object:
    from exactstats import numeric

    return attrgetter(name)(numeric)(*case)


class Numeric(PythonTarget):
    def __init__(self) -> None:
        from exactstats import numeric

        super().__init__(f"{numeric.__name__} {__version__}", _call_numeric)

    def reproducer(self, function: Function, case: Case) -> str:
        call = f"numeric.{function.name}({python_arguments(case)})"
        return f"from exactstats import numeric; print({call})"
