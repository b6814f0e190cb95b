"""Reading and moving an explorer in a browser. Each function takes a Playwright locator."""

import json

PICTURE = """async (root) => {
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  return [...root.querySelectorAll("canvas")].map((canvas) => canvas.toDataURL()).join();
}"""


def controls(explorer):
    return json.loads(explorer.get_attribute("data-controls"))


def result(explorer):
    return json.loads(explorer.get_attribute("data-result"))


def picture(explorer):
    """A hash of what the canvases show at the next frame."""
    return hash(explorer.evaluate(PICTURE))


def centre(target):
    target.scroll_into_view_if_needed()
    box = target.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(target, right, down, release=True):
    target.hover()
    (x, y), mouse = centre(target), target.page.mouse
    mouse.down()
    mouse.move(x + right, y + down, steps=3)
    if release:
        mouse.up()


def type_in(explorer, name, text):
    box = explorer.get_by_label(f"{name}, exact value")
    box.press("ControlOrMeta+a")
    box.press("Delete")
    box.press_sequentially(text)
    box.press("Enter")
    return controls(explorer).get(name)


def press(explorer, name):
    explorer.get_by_role("button", name=name).click()
