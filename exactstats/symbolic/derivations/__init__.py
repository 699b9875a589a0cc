"""The derivations, set out for reading as text or LaTeX.

>>> print(derive("binomial-limits").steps[0].formula.rhs)
Sum(p**i*(1 - p)**(-i + n)*binomial(n, i), (i, k, n))
"""

from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import NamedTuple

from exactstats.errors import DomainError, unknown
from exactstats.symbolic.derivations import _fisher_g, _limits, _mean_squares, _orthogonality
from exactstats.symbolic.derivations._document import Derivation, Step

__all__ = ["TOPICS", "Derivation", "Step", "derive"]


class _Topic(NamedTuple):
    description: str
    options: tuple[str, ...]
    build: Callable[..., Derivation]
    together: bool = True


_TOPICS = {
    "fisher-g": _Topic(
        "Fisher's g: its tail, arcs, density and moments", ("n",), _fisher_g.derivation
    ),
    "orthogonality": _Topic(
        "Cosines and sines at k equal steps; Parseval's identity", ("k",), _orthogonality.derivation
    ),
    "binomial-limits": _Topic(
        "Clopper-Pearson limits for k successes in n trials", ("n", "k"), _limits.binomial
    ),
    "poisson-limits": _Topic("Garwood's limits for a count k", ("k",), _limits.poisson),
    "ems": _Topic(
        "Expected mean squares for n harmonics, and other designs",
        ("n", "k"),
        _mean_squares.derivation,
        together=False,
    ),
}

TOPICS: Mapping[str, str] = MappingProxyType(
    {name: topic.description for name, topic in _TOPICS.items()}
)


def derive(topic: str, *, n: int | None = None, k: int | None = None) -> Derivation:
    """Derive one of `TOPICS` in general, and then for the given n or k.

    `fisher-g` takes n from 2 to 20, and `orthogonality` k from 3 to 1,000. `binomial-limits` takes
    n and k together, and `poisson-limits` takes k, all up to a million. `ems` takes n, from 1 to 12
    harmonics (2 if left out), or k intervals, or both.
    """
    if topic not in _TOPICS:
        raise DomainError(unknown("topic", topic, _TOPICS))
    _, options, build, together = _TOPICS[topic]
    given = {name: value for name, value in (("n", n), ("k", k)) if value is not None}
    for name in given:
        if name not in options:
            raise DomainError(f"{topic} does not take {name}; it takes {' and '.join(options)}")
    for name in options:
        if together and given and name not in given:
            raise DomainError(f"{name} is missing; {topic} takes {' and '.join(options)} together")
    return build(**given)
