"""A change of setting in a live explorer, against a bare solve plus one bare redraw of the same figure."""

from io import BytesIO
from itertools import cycle

import plad_teach as pt
from plad_teach import widgets
from plad_teach.widgets.runs import ITERATIONS

from .timing import median_times, report


def measure(name: str) -> bool:
    e, explorer = getattr(pt.examples, name), getattr(widgets, name)()
    live, figure = widgets.Live(explorer), widgets.Live(explorer).canvas.figure
    steps = cycle([e.options["step"] * 1.001, e.options["step"]])
    change, solve, redraw = median_times(
        lambda: setattr(live.sliders["step"], "value", next(steps)),
        lambda: pt.solve(e.problem, e.x0, **e.options, max_iter=ITERATIONS, check_derivatives=False),
        lambda: figure.savefig(BytesIO(), format="png"),
        repeats=10,
    )
    ratio = change / (solve + redraw)
    return report(
        f"{e.name}: change of setting / (solve + redraw)", f"{ratio:.2f}", "at most 1.3", ratio <= 1.3
    )


def main() -> list[bool]:
    return [measure(name) for name in ("two_circles", "qcqp", "mpcc")]
