"""Redraw the README's figure from the book's first: `python -m tools.building.readme_figure`."""

import numpy as np
from matplotlib.figure import Figure

from plad_teach import widgets
from plad_teach.examples import Chain
from plad_teach.widgets._showing.canvas import _artists

if __name__ == "__main__":
    explorer, figure = widgets.hanging_chain(), Figure(figsize=(11, 4.1), layout="constrained")
    (panel,) = explorer.panels
    for ax, r in zip(figure.subplots(1, 2), (0.999, 0.9)):
        scene = explorer.scene(r=r)
        assert scene.result
        length = Chain().stretched_length(np.reshape(scene.result["x"], (-1, 2)))
        panel.prepare(ax)
        ax.set_title(f"r = {r}: {scene.result['status']}, {length:.2f} long")
        for line in panel.lines:
            for artist in _artists(ax, line, explorer.iterations, *scene.points(line)):
                artist.set_zorder(2)  # in the order of the lines, whatever their kind
    figure.savefig("_static/hanging_chain.png", dpi=130, metadata={"Software": None})
