"""Show an explorer with ipywidgets, computing afresh for any value."""

import math
from typing import Any

import ipywidgets

from .._parts import Control
from .canvas import Canvas
from .sketch import Sketch

# Play's buttons are icons, and Colab loads no icon font. This puts a word in the place of each.
_WORDS = "".join(
    f'.plad-words .fa-{word.lower()}::before {{ content: "{word}"; font: 13px system-ui, sans-serif; }}'
    for word in ("Play", "Pause", "Stop")
)


class Live:
    """The widgets of an explorer. The picture is one Image whose bytes are replaced, so it cannot flicker.

    Attributes:
        widget: What to display.
        sliders: The sliders, by the names of their controls.
        iteration: The iteration slider. Moving it redraws and does not solve again.
        image: The picture.
    """

    def __init__(self, explorer: Sketch) -> None:
        self.explorer, self.canvas = explorer, Canvas(explorer)
        self.sliders = {control.name: _slider(control) for control in explorer.controls}
        self.iteration = ipywidgets.IntSlider(
            explorer.iterations, min=0, max=explorer.iterations, description="iteration k", **_look()
        )
        self.image = ipywidgets.Image(format="png", layout={"max_width": "100%", "object_fit": "contain"})
        self.reset_button = ipywidgets.Button(description="Reset", tooltip="Back to the starting values")
        stops = explorer.play_stops()
        self.play = ipywidgets.Play(min=0, max=len(stops) - 1, interval=120, show_repeat=False)
        self.play.layout.width = "auto"
        self.play.add_class("plad-words")
        self._resetting = False

        for slider in self.sliders.values():
            slider.observe(self._compute, "value")
        self.iteration.observe(self._draw, "value")
        self.play.observe(lambda change: setattr(self.iteration, "value", stops[change.new]), "value")
        self.reset_button.on_click(self.reset)

        words = ipywidgets.HTML(f"<style>{_WORDS}</style>", layout={"display": "none"})
        playback = [self.iteration, self.play, words] if explorer.iterations else []
        row = {"flex_flow": "row wrap", "max_width": "790px"}
        self.widget = ipywidgets.VBox(
            [ipywidgets.Box([*self.sliders.values(), *playback, self.reset_button], layout=row), self.image],
            layout={"align_items": "flex-start"},
        )
        self._compute()

    def reset(self, _: Any = None) -> None:
        """Put every control back, and compute once."""
        self._resetting = True
        for control in self.explorer.controls:
            self.sliders[control.name].value = control.value
        setattr(self.play, "playing" if self.play.has_trait("playing") else "_playing", False)  # 8, or 7.7
        self.play.value = 0
        self.iteration.value = self.explorer.iterations
        self._resetting = False
        self._compute()

    def _compute(self, _: Any = None) -> None:
        if not self._resetting:
            values = {name: slider.value for name, slider in self.sliders.items()}
            self.canvas.set_scene(self.explorer.scene(**values))
            self._draw()

    def _draw(self, _: Any = None) -> None:
        if not self._resetting:
            self.image.value = self.canvas.png(self.iteration.value)


def _look() -> dict[str, Any]:
    return {"style": {"description_width": "130px"}, "layout": {"width": "380px"}}


def _slider(control: Control) -> Any:
    shared = {"description": control.label, "continuous_update": False, "readout_format": ".4g", **_look()}
    if control.step is None:
        low, high = math.log10(control.low), math.log10(control.high)
        return ipywidgets.FloatLogSlider(control.value, min=low, max=high, step=(high - low) / 100, **shared)
    return ipywidgets.FloatSlider(
        control.value, min=control.low, max=control.high, step=control.step, **shared
    )
