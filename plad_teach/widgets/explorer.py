"""An explorer: a figure, its controls, and the function from one to the other.

`live` shows it with ipywidgets, and `static` as plain HTML.
"""

import os
from dataclasses import dataclass

from IPython.display import HTML, display

from ._parts import Control, Line, Panel, Scene, Sketch
from .live import Live
from .static import to_html

__all__ = ["Control", "Explorer", "Line", "Panel", "Scene"]


@dataclass(frozen=True)
class Explorer(Sketch):
    """A figure to play with. As the last line of a cell, it shows itself.

    Attributes:
        description: What the figure shows, for readers who cannot see it.
        controls: Its sliders.
        panels: Its axes.
        compute: Takes the controls' values as keywords and returns a `Scene`.
        iterations: The last iteration, if the figure has an iteration slider. Otherwise 0.
    """

    def _ipython_display_(self) -> None:
        building_the_book = os.environ.get("PLAD_TEACH_STATIC") == "1"
        display(HTML(to_html(self)) if building_the_book else Live(self).widget)
