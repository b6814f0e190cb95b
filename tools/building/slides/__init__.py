"""A Sphinx extension that makes a deck of slides from the marks in each chapter, and one for the lecture.

`marks` takes the marks out of a chapter, `cutting` cuts its page into slides, and `decks` writes them.
"""

from typing import Any

from .decks import add_library, read_page, report_no_slides, write_decks
from .marks import take_marks


def setup(app: Any) -> dict[str, bool]:
    app.plad_decks, app.plad_lecture_plan = {}, None
    app.connect("builder-inited", add_library)
    app.connect("doctree-read", take_marks, priority=300)  # before the statements get their boxes
    app.connect("html-page-context", read_page)
    app.connect("build-finished", write_decks)
    app.connect("build-finished", report_no_slides)
    return {"parallel_read_safe": True, "parallel_write_safe": False}
