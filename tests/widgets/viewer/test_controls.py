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


def test_a_comma_groups_thousands_or_is_the_decimal_point(open_html):
    figure = open_html(html())
    press(figure, "More")
    for text, value in [
        ("1,000", 1000),
        ("1 500", 1500),
        ("2,000.5", 2000.5),
        ("3,000/2", 1500),
        ("12,5", 12.5),
    ]:
        type_in(figure, "α", text)
        assert controls(figure)["alpha"] == value
    assert type_in(figure, "r", "0,995") == 0.995


@pytest.mark.parametrize("width", [360, 700, 760])
@pytest.mark.parametrize("make", [widgets.two_circles, widgets.mu_budget, widgets.one_iteration])
def test_the_buttons_share_one_row(open_html, make, width):
    figure = open_html(widgets.to_html(make()), viewport={"width": width, "height": 700})
    assert len({button.bounding_box()["y"] for button in figure.locator(".plad-buttons button").all()}) == 1


def test_a_short_run_plays_slowly_enough_to_follow(open_html):
    figure = open_html(widgets.to_html(widgets.descent_ledger()))
    figure.page.clock.install()
    figure.page.clock.pause_at("2100-01-01")
    type_in(figure, "iteration k", "0")
    press(figure, "Play")
    figure.page.clock.run_for(2100)
    expect(figure.get_by_label("iteration k, exact value")).to_have_value("4")


def test_a_drawing_makes_room_for_its_handle(open_html):
    figure = open_html(widgets.to_html(widgets.hanging_chain()), "#figure1.end_y=0.8&figure1.end_x=2")
    picture(figure)
    handle, area = (figure.locator(part).bounding_box() for part in (".plad-handle", ".plad-area"))
    assert handle["y"] > area["y"] and handle["x"] + handle["width"] < area["x"] + area["width"]
