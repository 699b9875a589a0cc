"""Test every installed library on the same functions, and publish what is confirmed as a site."""

from exactstats.survey.entry import survey
from exactstats.survey.results import Entry, Fault, Library, Score, Scoreboard

__all__ = ["Entry", "Fault", "Library", "Score", "Scoreboard", "survey"]
