"""A wrong answer raises AssertionError. In a notebook it should read as feedback, and not as a crash."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial


@contextmanager
def without_our_traceback() -> Iterator[None]:
    """IPython shows the lines that an exception's `_render_traceback_` returns, in place of a traceback.

    A failed assertion in the student's own function keeps its traceback, which they need.
    """
    try:
        yield
    except AssertionError as error:
        if not getattr(error, "__notes__", None):  # `judge` adds a note to whatever the answer raised
            error._render_traceback_ = partial(str.splitlines, f"✗ {error}")  # type: ignore[attr-defined]
        raise
