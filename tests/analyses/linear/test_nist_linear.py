"""Every certified digit of NIST's 22 linear sets, through the command line."""

import json
from decimal import Context, Decimal

import pytest

from tests import nist


@pytest.mark.parametrize("name", nist.ANOVA + nist.REGRESSION)
def test_certified_values(cli, reference, name):
    values = nist.certified(reference, name)
    line = f"{nist.command(name, values)} --digits 40 --format json"
    status, out, _ = cli(line, reference / "nist" / f"{name}.csv")
    assert status == 0
    for key, given, ours in nist.pairs(values, json.loads(out)):
        # NIST certifies 15 digits. Wampler5's F is printed with 17, of which the last is wrong.
        digits = Context(prec=15)
        assert digits.plus(Decimal(ours)) == digits.plus(Decimal(given)), key
