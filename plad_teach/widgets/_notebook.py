"""Show an explorer in a notebook: the same figure as on a web page, with values that Python shares."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

import anywidget
import traitlets

from . import _viewer
from ._parts import Sketch
from ._spec import scene_json, spec_of


class Interactive(anywidget.AnyWidget):
    """An explorer as an ipywidget, which redraws while you drag.

    Attributes:
        values: The controls' values by name. Assign any of them, as in `figure.values = {"r": 0.9}`,
            and follow them with `figure.observe(callback, "values")`.
        k: The iteration that is shown.
    """

    _esm = _viewer.script("notebook.js")
    _css = _viewer.stylesheet()
    _spec = traitlets.Dict().tag(sync=True)
    values = traitlets.Dict().tag(sync=True)
    k = traitlets.CInt().tag(sync=True)

    def __init__(self, explorer: Sketch) -> None:
        self.explorer = explorer
        starting = {control.name: control.value for control in explorer.controls}
        super().__init__(_spec=_with_whole_numbers(explorer), values=starting, k=explorer.iterations)
        self.on_msg(self._answer)

    @property
    def result(self) -> dict[str, Any] | None:
        """The `status`, `nit` and `x` of the run for the current values, or None if no method is run."""
        return scene_json(self.explorer, self.values)["result"]

    @traitlets.validate("values")
    def _complete_values(self, proposal: Mapping[str, Any]) -> dict[str, float]:
        controls = {control.name: control for control in self.explorer.controls}
        for name, value in proposal["value"].items():
            if name not in controls:
                raise ValueError(f"No control is called {name!r}. There are: {', '.join(controls) or 'none'}.")
            control = controls[name]
            within = isinstance(value, Real) and control.low <= float(value) <= control.high
            if not within and not (isinstance(value, Real) and float(value) == control.value):
                raise ValueError(f"{name} must be from {control.low:g} to {control.high:g}, not {value!r}.")
        values = self.values | proposal["value"]
        return {name: float(values.get(name, control.value)) for name, control in controls.items()}

    @traitlets.validate("k")
    def _check_k(self, proposal: Mapping[str, int]) -> int:
        if not 0 <= proposal["value"] <= self.explorer.iterations:
            raise ValueError(f"k must be from 0 to {self.explorer.iterations}, not {proposal['value']}.")
        return proposal["value"]

    def _answer(self, _widget: object, request: dict[str, Any], _buffers: object) -> None:
        """Compute a scene for a figure that has no program. Jupyter hides a callback's errors, so send them."""
        if "values" not in request:
            return
        try:
            values = {name: float(value) for name, value in request["values"].items()}
            self.send({"id": request["id"], "scene": scene_json(self.explorer, values)})
        except (Exception, KeyboardInterrupt) as error:
            self.send({"id": request["id"], "error": f"{type(error).__name__}: {error}"})


def _with_whole_numbers(explorer: Sketch) -> dict[str, Any]:
    """The spec, in which a control that counts stays whole if it goes to a `compute` that may rely on that."""
    spec = spec_of(explorer)
    if spec["program"] is not None:
        return spec
    whole = {c.name for c in explorer.controls if c.step == 1 and c.low % 1 == c.value % 1 == 0}
    return spec | {"controls": [c | {"whole": c["name"] in whole} for c in spec["controls"]]}
