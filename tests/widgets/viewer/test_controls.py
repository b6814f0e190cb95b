"""Marks, folds, typed values, touches and links, on the explorer of Example 1."""

from dataclasses import replace
from functools import cache

import pytest
from playwright.sync_api import expect

from plad_teach import widgets

from ..driving import centre, controls, picture, press, result, type_in


@cache
def html(key=""):
    return widgets.to_html(replace(widgets.two_circles(), key=key))


def test_r_spreads_out_near_one_and_snaps_to_its_marks(open_html):
    figure = open_html(html())
    slider, mouse = figure.locator("[name=r]"), figure.page.mouse
    ticks = [tick.bounding_box()["x"] for tick in figure.locator("[name=r] + .plad-marks i").all()]
    assert ticks[-1] - ticks[-2] > slider.bounding_box()["width"] / 6  # from 0.99 to 0.999
    mouse.click(ticks[-2] + 3, centre(slider)[1])
    assert controls(figure)["r"] == 0.99
    seen = [controls(figure)["r"]]
    for _ in range(70):
        slider.press("ArrowRight")
        seen.append(controls(figure)["r"])
    assert seen == sorted(seen) and 0.999 in seen and seen[-1] == 1
    slider.press("ArrowLeft")
    assert controls(figure)["r"] < 1


def test_a_box_reads_fractions_and_says_what_it_refuses(open_html):
    figure = open_html(html())
    assert type_in(figure, "r", "3/4") == 0.75
    for text, value, words in [
        ("<b>c", 0.75, "“<b>c” is not a number"),
        ("1/0", 0.75, "number"),
        ("7", 1, "0.5 to 1"),
    ]:
        assert type_in(figure, "r", text) == value
        expect(figure.locator(".plad-fault:visible")).to_contain_text(words)
    press(figure, "Reset")
    expect(figure.locator(".plad-fault:visible")).to_have_count(0)


def test_enter_works_where_the_host_cancels_it(open_html):
    cancel = "addEventListener('keydown', (event) => event.key === 'Enter' && event.preventDefault())"
    figure = open_html(f"{html()}<script>{cancel}</script>")
    assert type_in(figure, "r", "0.9") == 0.9 and result(figure)["status"] != "converged"


@pytest.mark.parametrize("right, down, moves", [(3, -90, False), (-60, 4, True), (0, 0, True)])
def test_a_swipe_over_a_slider_scrolls_and_a_drag_or_a_tap_moves_it(open_html, right, down, moves):
    figure = open_html(html(), viewport={"width": 390, "height": 700}, has_touch=True)
    session, (x, y) = figure.page.context.new_cdp_session(figure.page), centre(figure.locator("[name=r]"))
    for kind, share in [("touchStart", 0), *(("touchMove", i / 9) for i in range(1, 10))]:
        finger = {"x": x + share * right, "y": y + share * down}
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [finger]})
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    picture(figure)
    assert (controls(figure)["r"] != 0.999) == moves


def test_a_copied_link_keeps_the_zoom_and_unfolds_what_it_sets(open_html):
    figure = open_html(html())
    expect(figure.locator("[name=beta]")).to_be_hidden()
    press(figure, "More")
    type_in(figure, "β", "0.6")
    unzoomed = picture(figure)
    press(figure, "Zoom in")
    press(figure, "Copy link")
    copy = open_html(html(), figure.page.evaluate("location.hash"))
    assert picture(copy) == picture(figure) != unzoomed
    expect(copy.locator("[name=beta]")).to_be_visible()


def test_prose_drives_a_figure_and_one_with_a_key_is_not_counted(open_html):
    prose = '<span data-figure="added" data-set="r=0.9 k=20 panel=3">lower r</span>'
    added = open_html(prose + html("added") + html(), "#figure1=700&figure1.r=0.95")
    counted = added.page.locator(".plad-explorer").last
    assert (controls(added)["r"], controls(counted)["r"]) == (0.999, 0.95)
    type_in(added, "step", "0.02")
    added.page.get_by_role("link", name="lower r").click()
    assert (controls(added)["r"], controls(added)["step"], controls(counted)["r"]) == (0.9, 0.002, 0.95)
    expect(added.locator("figcaption")).to_contain_text("Iteration 20")
    expect(added.locator(".plad-meant")).to_contain_text("λ₁")
