"""The bivariate normal cdf, as Owen's sum of two wedges.

Each wedge is taken from the far side of the point, so that no terms cancel in the lower quadrant.
"""

from exactstats.catalog import family


def _wedge(h: str, k: str) -> str:
    """The chance beyond the point on one side of the ray through it. It is negated if h > 0."""
    rest = f"owens_t_rest({h}, abs(rho*{h} - {k})/(abs({h})*sqrt(1 - rho**2)))"
    beyond = f"({rest} if rho*{h} >= {k} else ndtr(-abs({h})) - {rest})"
    return f"(0 if {h} == 0 else -sign({h})*{beyond})"


FAMILY = family(
    "bivariate_normal",
    title="standard bivariate normal",
    about="""The chance that two standard normal variables with the correlation rho are at most x
        and y. The chance that both are above them is the value at -x and -y.""",
    parameters={"x": "[-inf, inf]", "y": "[-inf, inf]", "rho": "[-1, 1]"},
    formula={
        "cdf": "ndtr(min(x, y)) if rho == 1 or abs(x) == inf or abs(y) == inf"
        " else (ndtr(min(x, y)) - ndtr(-max(x, y)) if x > -y else 0) if rho == -1"
        " else ndtr(x)*ndtr(y) if rho == 0"
        " else acos(-rho)/(2*pi) if x == 0 and y == 0"
        f" else (1 + sign(min(x, y)))/2 + {_wedge('x', 'y')} + {_wedge('y', 'x')}"
    },
    usual={"x": (-37, 37), "y": (-37, 37)},
    example={"x": "-1", "y": "0.5", "rho": "0.3"},
)
