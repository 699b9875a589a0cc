"""The proved analyses, one subject a module. `exactstats.registry` says which is where."""
