"""How each result is shown, in a module named as the result's own is in `exactstats.results`.

A layout has `blocks(result, name, show, full)` for reading, `sheet(result, show)` for CSV, and
`draw(figure, result, name)` for the plot.
"""
