"""Show an explorer in a notebook: the same figure as on a web page, with values that Python shares."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

import anywidget
import traitlets

from .. import _viewer
from .sketch import Sketch
from .spec import scene_json, spec_of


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
        self._accepted = {control.name: float(control.value) for control in explorer.controls}
        super().__init__(_spec=_notebook_spec(explorer), values=self._accepted, k=explorer.first_shown())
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
                known = ", ".join(controls) or "none"
                raise ValueError(f"No control is called {name!r}. There are: {known}.")
            control = controls[name]
            within = isinstance(value, Real) and control.low <= float(value) <= control.high
            if not within and not (isinstance(value, Real) and float(value) == control.value):
                raise ValueError(f"{name} must be from {control.low:g} to {control.high:g}, not {value!r}.")
        self._accepted = self._accepted | {name: float(value) for name, value in proposal["value"].items()}
        return dict(self._accepted)

    @traitlets.validate("k")
    def _check_k(self, proposal: Mapping[str, int]) -> int:
        if not 0 <= proposal["value"] <= self.explorer.iterations:
            raise ValueError(f"k must be from 0 to {self.explorer.iterations}, not {proposal['value']}.")
        return proposal["value"]

    def _answer(self, _widget: object, request: dict[str, Any], _buffers: object) -> None:
        """Send a scene to a figure that has no program, or else the error, which Jupyter would hide."""
        if "values" not in request:
            return
        try:
            values = {name: float(value) for name, value in request["values"].items()}
            self.send({"id": request["id"], "scene": scene_json(self.explorer, values)})
        except (Exception, KeyboardInterrupt) as error:
            self.send({"id": request["id"], "error": f"{type(error).__name__}: {error}"})


def _notebook_spec(explorer: Sketch) -> dict[str, Any]:
    """The spec. Without a program, a control in steps of 1 stays whole: `compute` may count with it."""
    spec = spec_of(explorer)
    if spec["program"] is not None:
        return spec
    whole = {c.name for c in explorer.controls if c.step == 1 and c.low % 1 == c.value % 1 == 0}
    return spec | {"controls": [c | {"whole": c["name"] in whole} for c in spec["controls"]]}
