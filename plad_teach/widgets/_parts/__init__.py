"""What a figure is made of: `controls`, `panels`, a `scene` for each setting, and a `model` that computes it.

Read them in that order. Nothing here says how a figure is shown.
"""

from .controls import Control, Handle
from .model import Ending, Landscape, Model, Moment
from .panels import Line, Panel
from .scene import Scene

__all__ = ["Control", "Ending", "Handle", "Landscape", "Line", "Model", "Moment", "Panel", "Scene"]
