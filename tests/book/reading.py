"""Editing and running a cell in a browser. `cell` is a Playwright locator."""

import json

from playwright.sync_api import expect

PATIENCE = 300_000  # milliseconds


def button(cell, action):
    return cell.locator(f"[data-action={action}]")


def output(cell):
    return cell.locator(".plad-output")


def exercise(page, name):
    return page.locator(".plad-cell", has=page.get_by_label(f"Your answer, {name}."))


def seed_work(page, name, sources, solved=False):
    """Store these cells' edits as 5db7c22 did, and open the page again."""
    for cell, source in sources.items():
        entry = json.dumps({"version": 1, "source": source, "solved": solved})
        page.evaluate(
            "([key, entry]) => localStorage.setItem(key, entry)", [f"plad_teach /{name} {cell}", entry]
        )
    page.reload()


def code_of(cell):
    """Of a short cell: the editor draws only the lines that are near the screen."""
    return "\n".join(cell.locator(".cm-line").all_text_contents())


def type_code(keyboard, code):
    """With real keys, over the selection. The editor indents a new line, so that is typed over too."""
    keyboard.press("Delete")
    for number, line in enumerate(code.split("\n")):
        if number:
            keyboard.press("Enter")
            keyboard.press("Shift+Home")
        keyboard.type(line) if line else keyboard.press("Delete")


def write(cell, code):
    for fold in cell.locator("details:not([open]):has(.plad-editor) > summary").all():
        fold.click(position={"x": 20, "y": 10})
    cell.locator(".plad-editor").click()
    cell.page.keyboard.press("ControlOrMeta+a")
    type_code(cell.page.keyboard, code)


def finished(cell, state="done"):
    """The text of its output, once it has ended in this state."""
    expect(cell).not_to_have_attribute("data-state", "running", timeout=PATIENCE)
    text = output(cell).inner_text()
    assert cell.get_attribute("data-state") == state, text
    return text


def run(cell, code=None, state="done"):
    if code is not None:
        write(cell, code)
    button(cell, "run").click()
    return finished(cell, state)
