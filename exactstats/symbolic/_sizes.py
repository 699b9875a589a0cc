"""The check on a size that asks for an explicit form."""

from operator import index

from exactstats.errors import DomainError, ExactstatsError, PrecisionError, quoted


def checked(
    name: str, value: int, low: int, limit: int, beyond: type[ExactstatsError] = PrecisionError
) -> int:
    """Return `value` as an int. Below `low` it means nothing; above `limit` it costs too much."""
    try:
        size = None if isinstance(value, bool) else index(value)
    except TypeError:
        size = None
    if size is None or size < low:
        raise DomainError(f"{name} must be an integer of at least {low}, not {quoted(value)}")
    if size > limit:
        raise beyond(f"{name} must be at most {limit} for an explicit form, not {quoted(value)}")
    return size
