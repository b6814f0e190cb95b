"""A backend for matplotlib, which shows each plot as the built book does: panel by panel, on both papers."""

from io import BytesIO
from typing import Any

from matplotlib._pylab_helpers import Gcf
from matplotlib.backends.backend_agg import FigureCanvasAgg as FigureCanvas  # noqa: F401  # matplotlib asks for it
from matplotlib.figure import Figure
from PIL import Image

from .paper import PAPER, shown_size, themed
from .showing import data_address, screen


def show(*_: Any, **__: Any) -> None:
    """`pyplot.show`: every open figure, which is then closed."""
    try:
        for manager in sorted(Gcf.get_all_fig_managers(), key=lambda manager: manager.num):
            show_figure(manager.canvas.figure)
    finally:
        Gcf.destroy_all()


def show_figure(figure: Figure) -> None:
    from plad_teach.plots._panels import pictures

    if screen.is_open and figure.axes:
        panels = []
        for picture in (Image.open(BytesIO(data)) for data in pictures(figure)):
            papers = {theme: data_address(themed(picture, theme)) for theme in PAPER}
            panels.append({"alt": picture.info["Description"], "size": shown_size(picture), "papers": papers})
        screen.output({"kind": "plot", "panels": panels})
    Gcf.destroy_fig(figure)
