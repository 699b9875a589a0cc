"""The float64 analyses, one subject a module. `exactstats.registry` says which is where."""
