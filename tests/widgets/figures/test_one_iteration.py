"""The five updates, a click for each: the numbers are those of `pt.solve`, and the code is the package's."""

import inspect
import re
from functools import cache

import numpy as np
import pytest
from playwright.sync_api import expect

import plad_teach as pt
from plad_teach import widgets
from plad_teach.widgets._figures.one_iteration import ITERATIONS, LINK, OPTIONS, START

from ..driving import controls, picture, press, type_in

NAMES = ("x", "mu", "lam", "z", "delta")
UPDATES = (pt.update_x, pt.update_mu, pt.update_lambda, pt.update_z, pt.update_delta)


@cache
def solved(name):
    history = pt.solve(LINK, START, **OPTIONS, tol=0, max_iter=ITERATIONS + 1).history
    return getattr(history, name).reshape(ITERATIONS + 2, -1)


@cache
def html():
    return widgets.to_html(widgets.one_iteration())


def lit(figure):
    return figure.locator("[aria-current=step]")


def place(figure):
    return int(figure.get_by_label("iteration k, exact value").input_value()), controls(figure)["update"]


def test_the_numbers_are_those_of_solve():
    scene = widgets.one_iteration().scene()
    for k in range(ITERATIONS + 1):
        data = scene.at(k).data
        for name in NAMES:
            assert np.array(data[name]) == pytest.approx(solved(name)[k : k + 2], abs=1e-12)


@pytest.mark.parametrize("update", range(1, 6))
def test_one_thing_is_lit_and_later_ones_have_not_moved(update):
    data = widgets.one_iteration().scene(update=update).at(1).data
    assert [name for name in NAMES if np.isfinite(data[f"{name} lit"]).all()] == [NAMES[update - 1]]
    lengths = np.array([np.ptp(data[f"{name} bar"][0]) for name in NAMES[1:]])
    values = [solved(name)[1 + (number <= update), 0] for number, name in enumerate(NAMES[1:], 2)]
    assert lengths / lengths[0] == pytest.approx(np.divide(values, values[0]))


def test_the_code_is_the_whole_body_of_each_update():
    for step, update in zip(widgets.one_iteration().steps, UPDATES, strict=True):
        assert step.code.splitlines() == [line.strip() for line in inspect.getsourcelines(update)[0][2:]]
        assert all(line in update.__doc__ for line in step.formula.splitlines())


def test_next_goes_through_the_updates_and_on_into_the_next_iteration(open_html):
    figure, pictures = open_html(html()), set()
    for click in range(7):
        k, i = divmod(click, 5)
        assert place(figure) == (k, i + 1)
        assert lit(figure).locator("code").inner_text().splitlines()[-1] in inspect.getsource(UPDATES[i])
        shown = re.findall(r"-?[\d.]+", lit(figure).locator(".plad-numbers").inner_text().replace("−", "-"))
        assert list(map(float, shown)) == pytest.approx(solved(NAMES[i])[k : k + 2].ravel(), abs=5.1e-4)
        pictures.add(picture(figure))
        press(figure, "Next")
    assert len(pictures) == 7
    assert figure.locator(".plad-formula").last.locator("sub").all_inner_texts() == ["k+1", "k"]


def test_back_the_keys_and_a_click_on_a_step_stay_within_the_run(open_html):
    figure = open_html(html())
    back, forward = (figure.get_by_role("button", name=name) for name in ("Back", "Next"))
    back.press("ArrowLeft")
    assert place(figure) == (0, 1) and back.is_disabled()
    figure.locator("li code").last.click()
    lit(figure).get_by_role("button").press("ArrowRight")
    assert place(figure) == (1, 1)
    expect(lit(figure).get_by_role("button")).to_be_focused()
    back.click()
    assert place(figure) == (0, 5) and type_in(figure, "update", "3.7") == 4
    type_in(figure, "iteration k", str(ITERATIONS))
    for _ in range(2):
        forward.press("Enter")
    assert place(figure) == (ITERATIONS, 5) and forward.is_disabled()


@pytest.mark.parametrize("width, listed, tallest", [(720, 5, 600), (340, 1, 700)])
def test_it_fits_and_next_stays_under_the_finger(open_html, width, listed, tallest):
    figure, tops = open_html(html(), viewport={"width": width, "height": 750}), set()
    for _ in range(5):
        expect(figure.locator("li:visible")).to_have_count(listed)
        assert figure.bounding_box()["height"] <= tallest
        tops.add(figure.get_by_role("button", name="Next").bounding_box()["y"])
        press(figure, "Next")
    assert len(tops) == 1
