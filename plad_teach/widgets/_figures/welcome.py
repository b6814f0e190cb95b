"""The welcome's second figure."""

from dataclasses import replace
from functools import partial

from ... import examples
from .._parts import Landscape, Model
from ..explorer import Explorer
from . import views
from .examples import two_circles


def welcome() -> Explorer:
    """Example 1 with two panels and two settings, in words that need no chapter."""
    full = two_circles()
    step, r, *_, x1, x2 = full.controls
    assert isinstance(full.compute, Model)
    return replace(
        full,
        description="Algorithm 1 finds the one point where two circles touch, or stops short of it.",
        controls=[r, step, replace(x1, low=-2, stops=()), replace(x2, low=-1.3)],
        panels=[
            views.plane_panel(Landscape(examples.two_circles.problem, ((-2, 4.4), (-1.3, 3.3)))),
            full.panels[3],
        ],
        compute=replace(
            full.compute, caption=partial(views.run_caption, slow_part="the slow part of each price")
        ),
    )
