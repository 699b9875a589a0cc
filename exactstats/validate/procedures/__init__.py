"""Validate whole analyses on endless data sets of graded difficulty."""
