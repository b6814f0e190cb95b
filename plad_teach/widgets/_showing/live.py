"""An explorer's widget, with an ipywidget for each control that a program can read, set and observe."""

import math
from functools import cached_property
from typing import Any

import ipywidgets

from .._parts import Control
from .canvas import Canvas
from .notebook import Interactive
from .sketch import Sketch


class Live:
    """An `Interactive`, and plain ipywidgets that keep in step with it.

    Attributes:
        widget: What to display.
        sliders: The sliders, by the names of their controls.
        iteration: The iteration slider. Moving it redraws and does not solve again.
    """

    def __init__(self, explorer: Sketch) -> None:
        self.explorer, self.widget = explorer, Interactive(explorer)
        self.sliders = {control.name: self._slider(control) for control in explorer.controls}
        last = explorer.iterations
        self.iteration = ipywidgets.IntSlider(last, min=0, max=last, description="iteration k")
        ipywidgets.link((self.iteration, "value"), (self.widget, "k"))
        self.reset_button, stops = ipywidgets.Button(description="Reset"), explorer.play_stops()
        self.reset_button.on_click(self.reset)
        self.play = ipywidgets.Play(min=0, max=len(stops) - 1)
        self.play.observe(lambda change: setattr(self.iteration, "value", stops[change.new]), "value")

    @cached_property
    def canvas(self) -> Canvas:
        """The matplotlib figure behind `image`."""
        return Canvas(self.explorer)

    @cached_property
    def image(self) -> Any:
        """The picture, as an ipywidget that holds a PNG. It is kept current once it has been asked for."""
        canvas, image = self.canvas, ipywidgets.Image(format="png", layout={"max_width": "100%"})

        def draw(change: Any) -> None:
            if change["name"] == "values":
                canvas.set_scene(self.explorer.scene(**self.widget.values))
            image.value = canvas.png(self.widget.k)

        draw({"name": "values"})
        self.widget.observe(draw, ["values", "k"])
        return image

    def reset(self, _: Any = None) -> None:
        """Put every control back."""
        self.widget.values = {control.name: control.value for control in self.explorer.controls}
        self.widget.k = self.explorer.iterations

    def _slider(self, control: Control) -> Any:
        name, low, high = control.name, control.low, control.high
        look = {"description": control.label, "continuous_update": False, "readout_format": ".4g"}
        if control.step is None:
            a, b = math.log10(low), math.log10(high)
            slider = ipywidgets.FloatLogSlider(control.value, min=a, max=b, step=(b - a) / 100, **look)
        else:
            slider = ipywidgets.FloatSlider(control.value, min=low, max=high, step=control.step, **look)

        def send(change: Any) -> None:
            self.widget.values = {name: min(max(change.new, low), high)}  # 10 ** log10(low) may be under low

        slider.observe(send, "value")
        self.widget.observe(lambda _: setattr(slider, "value", self.widget.values[name]), "values")
        return slider
