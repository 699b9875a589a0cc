"""Matching names as people type them, and the names of the months."""

import re
import unicodedata

_MONTHS = (
    "january jan januar jänner januari janvier janv enero ene gennaio gen janeiro",
    "february feb februar februari février févr fév febrero febbraio fevereiro fev",
    "march mar märz mär mrz maart mrt mars marzo março",
    "april apr avril avr abril abr aprile",
    "may mai mei mayo maggio mag maio",
    "june jun juni juin junio giugno giu junho",
    "july jul juli juillet juil julio luglio lug julho",
    "august aug augustus août agosto ago",
    "september sep sept septembre septiembre settembre set setembro",
    "october oct oktober okt octobre octubre ottobre ott outubro out",
    "november nov novembre noviembre novembro",
    "december dec dezember dez décembre déc diciembre dic dicembre dezembro",
)
YEAR_NAMES = ("year", "yr", "yyyy", "jahr", "jaar", "année", "año", "anno", "ano")
MONTH_HEADINGS = ("month", "mon", "mo", "mm", "monat", "maand", "mois", "mes", "mese")
MONTH_NUMBERS = {name: i for i, names in enumerate(_MONTHS, 1) for name in names.split()}
MONTH_NAMES = tuple(names[:3].title() for names in _MONTHS)


def folded(name: str) -> str:
    """Reduce a name to what is left when case and spacing are ignored."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())


def stem(name: str) -> str:
    """Fold a column's name without a leading comment mark or a trailing unit in brackets."""
    return re.sub(r"[(\[][^()\[\]]*[)\]]$", "", folded(name)).lstrip("#%")


def month_number(name: str) -> int | None:
    return MONTH_NUMBERS.get(folded(name).removesuffix("."))
