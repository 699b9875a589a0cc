"""What importing the symbolic layer costs, and what it offers."""

import subprocess
import sys

import pytest

from exactstats import DomainError, symbolic


def test_one_module_loads_without_the_others():
    script = (
        "import sys; from exactstats import symbolic; assert 'sympy' not in sys.modules; "
        "symbolic.fisher_g.tail_term(); print(*sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    loaded = {name for name in symbolic.__all__ if f"exactstats.symbolic.{name}" in done.stdout}
    assert loaded == {"fisher_g"}


def test_an_unknown_module_is_an_attribute_error():
    with pytest.raises(AttributeError, match="fisher"):
        _ = symbolic.fisher


def test_a_wave_is_a_cosine_or_a_sine():
    with pytest.raises(DomainError, match="a wave must be"):
        symbolic.orthogonality.norm("cos")
