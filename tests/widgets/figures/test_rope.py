"""The rope's statics, against the KKT conditions of the problem. It is convex, so they prove a minimum."""

import autograd.numpy as np
from autograd import grad

from plad_teach import widgets
from plad_teach.examples import Chain
from plad_teach.widgets._figures.rope import FLOORS, at_rest


def test_every_floor_gives_a_kkt_point():
    problem = Chain().problem
    for floor in FLOORS:
        joints, tension, push = at_rest(floor)
        x, nu = joints[1:-1], np.concatenate([tension, push])

        def g(x, floor=floor):
            return np.concatenate([problem.c(x), floor - x[:, 1]])

        assert np.abs(grad(lambda x, nu=nu, g=g: problem.f(x) + nu @ g(x))(x)).max() < 1e-7, floor
        assert g(x).max() < 1e-7 and nu.min() > -1e-12 and np.abs(nu * g(x)).max() < 1e-7, floor


def test_the_slider_offers_the_floors_that_were_solved():
    (floor,) = widgets.rope().controls
    assert np.allclose(np.arange(floor.low, floor.high + floor.step / 2, floor.step), FLOORS)


def test_the_caption_counts_what_is_slack_and_what_rests():
    caption = widgets.rope().scene(floor=-0.45).note
    assert "Slack ropes: 8 of 10" in caption and "touches 7 of the 9" in caption and "0.70 in all" in caption
