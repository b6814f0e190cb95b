"""Redraw the README's figure: `python -m tools.building.readme_figure`."""

from typing import Any

import matplotlib.pyplot as plt

import plad_teach as pt
from plad_teach import plots
from plad_teach.plots.style import INK, ITERATE

if __name__ == "__main__":
    chain = pt.examples.Chain()
    for ax, r in zip(plots.grid(1, 2), (0.999, 0.9)):
        options: dict[str, Any] = {**chain.options, "r": r}
        result = pt.solve(chain.problem, chain.x0, **options)
        title = f"r = {r}: {result.status}, {chain.stretched_length(result.x):.2f} long"
        plots.axes(ax, title=title, aspect="equal", xlim=(-1.3, 1.3), ylim=(-1.9, 0.15))
        ax.plot(*chain.joints(chain.x0).T, ":", color=ITERATE, alpha=0.5)
        ax.plot(*chain.joints(result.x).T, "o-", color=ITERATE)
        ax.plot([-1, 1], [0, 0], "s", color=INK)
    plt.savefig("_static/hanging_chain.png", dpi=85, bbox_inches="tight", metadata={"Software": None})
