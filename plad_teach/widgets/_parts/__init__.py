"""What a figure is made of: `controls`, `panels`, a `scene` for each setting, and a `model` that computes it.

Read them in that order. A figure may also list its `steps`. Nothing here says how a figure is shown.
"""

from .controls import Control, Handle
from .model import Ending, Landscape, Method, Model, Moment
from .panels import Line, Panel
from .scene import Scene
from .steps import Step

__all__ = [
    "Control", "Ending", "Handle", "Landscape", "Line", "Method", "Model", "Moment", "Panel", "Scene", "Step",
]  # fmt: skip
