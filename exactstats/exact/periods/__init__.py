"""Periods in unevenly spaced data, with every figure proved (Jurkevich 1964)."""
