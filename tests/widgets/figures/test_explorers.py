"""Move every control of every explorer, in Python and in the viewer, since nbval moves no slider."""

import inspect

import pytest
from playwright.sync_api import expect

import plad_teach as pt
from plad_teach import widgets
from plad_teach.widgets import Explorer

from ..driving import controls, picture, press, type_in

MAKERS = [
    maker
    for _, maker in inspect.getmembers(widgets, inspect.isfunction)
    if inspect.signature(maker).return_annotation is Explorer
    and maker not in (widgets.animation, widgets.explore)
]


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
@pytest.mark.parametrize("make", MAKERS)
def test_python_has_a_scene_at_both_ends_of_every_control(make):
    explorer = make()
    assert all(each.low <= stop <= each.high for each in explorer.controls for stop in each.stops)
    for end in ("low", "high"):
        ends = {control.name: getattr(control, end) for control in explorer.controls}
        for values in [ends, *({name: value} for name, value in ends.items())]:
            assert explorer.scene(**values).note, values


@pytest.mark.parametrize("make", MAKERS)
def test_the_viewer_draws_both_ends_of_every_slider(make, open_html):
    explorer = make()
    figure = open_html(widgets.to_html(explorer))
    first = picture(figure)
    for control in explorer.controls:
        pictures = set()
        if not figure.locator(f"input[name={control.name}]").is_visible():
            press(figure, "More")
        for key, end in (("Home", control.low), ("End", control.high)):
            figure.locator(f"input[name={control.name}]").press(key)
            assert controls(figure)[control.name] == end
            caption = figure.locator("figcaption").inner_text()
            assert caption and "Error" not in caption
            pictures.add(picture(figure))
        assert len(pictures) == 2, control.name
        press(figure, "Reset")
        assert picture(figure) == first
    if explorer.iterations:
        type_in(figure, "iteration k", "0" if explorer.first_shown() else "1")
        assert picture(figure) != first


def test_a_breaking_setting_shows_its_reason_in_the_figure(open_html):
    figure = open_html(widgets.to_html(widgets.two_circles()))
    for name, text, reason in [("step", "0.02", "shorten the step"), ("r", "0.9", "used up")]:
        type_in(figure, name, text)
        expect(figure.locator("figcaption")).to_contain_text(reason)
        press(figure, "Reset")


def test_a_refused_setting_becomes_the_note():
    assert "step must" in widgets.two_circles().scene(step=0).note


def test_an_animation_has_each_iterate_as_a_curve():
    result = pt.solve_adaptive(pt.Problem(lambda x: ((x - 1) ** 2).sum()), [[0, 0], [2, 3]])
    x, y = widgets.animation(result, lambda x: x, ([1, 2], [1, 1]), "goal").scene().data["curve"]
    assert (x[0].tolist(), y[0].tolist(), len(x)) == ([0, 2], [0, 3], result.nit + 1)
