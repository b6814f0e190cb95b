"""An explorer: a figure, its controls, and the function from one to the other."""

import os
from dataclasses import dataclass
from functools import cached_property

from IPython.display import HTML, display

from ._parts import Control, Handle, Line, Panel, Scene
from ._showing.notebook import Interactive
from ._showing.page import to_html
from ._showing.sketch import Sketch

__all__ = ["Control", "Explorer", "Handle", "Line", "Panel", "Scene"]


@dataclass(frozen=True)
class Explorer(Sketch):
    """A figure to play with. As the last line of a cell, it shows itself.

    Attributes:
        description: What the figure shows, for readers who cannot see it.
        controls: Its sliders.
        panels: Its axes.
        compute: Takes the controls' values as keywords and returns a `Scene`.
        iterations: The last iteration, if the figure has an iteration slider. Otherwise 0.
        opening: The iteration shown at first, if not the last.
        key: Its name in a link to a web page. Without one, it goes by its place: figure1, figure2 and so on.
        steps: The steps of one iteration, to list beside a single panel, with buttons for Back and Next.
    """

    @cached_property
    def widget(self) -> Interactive:
        """The ipywidget that a notebook shows. Read and set its `values` and `k`, and read its `result`."""
        return Interactive(self)

    def _ipython_display_(self) -> None:
        building_the_book = os.environ.get("PLAD_TEACH_STATIC") == "1"
        display(HTML(to_html(self)) if building_the_book else self.widget)
