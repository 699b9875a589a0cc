"""Periods in unevenly spaced data, in float64 (Jurkevich 1964).

Inside this package the data span one unit of time, so a frequency is a number of `cycles`.
"""
