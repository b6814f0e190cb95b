"""Redraw the README's figure: `python -m tools.readme_figure`."""

import matplotlib.pyplot as plt

import plad_teach as pt
from plad_teach import plots

if __name__ == "__main__":
    e = pt.examples.two_circles
    result = pt.solve(e.problem, e.x0, **e.options)
    left, right = plots.grid(1, 2)
    plots.path(result, left, window=[(-2, 4.5), (-1.3, 3.3)])
    plots.residuals(result, right)
    plt.savefig("_static/two_circles.png", dpi=85, bbox_inches="tight", metadata={"Software": None})
