"""Every public name can be had, and each analysis has the same arguments in both layers."""

import inspect
from importlib import import_module

import pytest

import exactstats
from exactstats import exact, numeric
from exactstats.registry import ANALYSES


@pytest.mark.parametrize("name", exactstats._PUBLIC_MODULES)
def test_every_export_exists(name):
    module = import_module(f"exactstats.{name}")
    assert [export for export in module.__all__ if not hasattr(module, export)] == []


@pytest.mark.parametrize("name", ANALYSES)
def test_the_layers_take_the_same_arguments(name):
    def arguments(layer):
        assert name in layer.__all__
        found = inspect.signature(getattr(layer, name)).parameters.values()
        return [(p.name, p.kind, str(p.default)) for p in found]

    digits = ("digits", inspect.Parameter.KEYWORD_ONLY, "8")
    assert arguments(exact) == [*arguments(numeric), digits]
