"""The command of each analysis. `exactstats.registry` says which is where."""
