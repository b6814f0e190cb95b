"""A reader's first minutes, in Firefox and in WebKit."""

import socket

import pytest

from .other_browsers import firefox, wait_for, webkit

pytestmark = pytest.mark.slow
CONTROL, RIGHT = "\ue009", "\ue014"  # WebDriver's codes for these keys
ANSWER = 'check("update_z", lambda lam, mu, alpha: (lam - mu) / alpha)'
CELL = "[...document.querySelectorAll('.plad-cell')].find(c => c.textContent.includes('check(\"update_z\"'))"
HANDLE = "document.querySelector('.plad-explorer [data-handle]')"
CENTRE = """(element => {
  element?.scrollIntoView({block: 'center', behavior: 'instant'});
  const box = element?.getBoundingClientRect();
  return box?.width ? [box.x + box.width / 2, box.y + box.height / 2].map(Math.round) : null;
})"""


def value(send, expression):
    return send("ExecuteScript", script=f"return {expression}", args=[])


def until(send, expression):
    return wait_for(lambda: value(send, expression), expression)


def drag(send, element, right=0, down=0):
    x, y = until(send, f"{CENTRE}({element})")
    moves = [
        {"type": "pointerMove", "x": x, "y": y},
        {"type": "pointerDown", "button": 0},
        {"type": "pointerMove", "x": x + right, "y": y + down},
        {"type": "pointerUp", "button": 0},
    ]
    send("PerformActions", actions=[{"type": "pointer", "id": "mouse", "actions": moves}])


def click(send, element):
    drag(send, element)


def press(send, *chords):
    """Each chord is a key, or several to hold together."""
    strokes = [
        {"type": kind, "value": key} for chord in chords for kind in ("keyDown", "keyUp") for key in chord
    ]
    send("PerformActions", actions=[{"type": "key", "id": "keyboard", "actions": strokes}])


def a_figure_drags(send, site):
    send("Navigate", url=f"{site}/book/04_two_circles.html")
    result = f"{HANDLE}?.closest('.plad-explorer').dataset.result"
    before = until(send, result)
    drag(send, HANDLE, 30, 20)
    wait_for(lambda: value(send, result) != before, "the figure to follow")


def an_exercise_is_typed_and_checked(send, site):
    send("Navigate", url=f"{site}/book/03_algorithm.html")
    until(send, f"{CENTRE}({CELL})")
    click(send, f"{CELL}.querySelector('.plad-editor')")
    until(send, "document.activeElement.closest('.plad-editor') !== null")
    press(send, CONTROL + "a", *ANSWER)
    assert value(send, "document.activeElement.textContent") == ANSWER
    click(send, f"{CELL}.querySelector('[data-action=run]')")
    until(send, f"['done', 'failed'].includes({CELL}.dataset.state)")
    ticks = value(send, "[...document.querySelectorAll('.plad-solved')].filter(t => t.offsetWidth).length")
    assert ticks == 1, value(send, f"{CELL}.querySelector('.plad-output').textContent")


def a_deck_turns(send, site):
    send("Navigate", url=f"{site}/slides/03_algorithm.html")
    until(send, "window.deck?.isReady() && deck.isFirstSlide()")
    press(send, RIGHT)
    until(send, "!deck.isFirstSlide()")


def no_other_host_is_reached(send, site):
    """The site's own server, by another name."""
    fetch = f"fetch('{site.replace('127.0.0.1', 'localhost')}', {{mode: 'no-cors'}})"
    assert value(send, f"{fetch}.then(() => 'reached', () => 'stopped')") == "stopped"


@pytest.fixture
def dead_port():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        yield closed.getsockname()[1]


@pytest.mark.parametrize("start", [firefox, webkit])
def test_a_figure_drags_an_exercise_is_checked_and_a_deck_turns(start, site, tmp_path, dead_port):
    with start(tmp_path, dead_port) as send:
        a_figure_drags(send, site)
        an_exercise_is_typed_and_checked(send, site)
        a_deck_turns(send, site)
        no_other_host_is_reached(send, site)
