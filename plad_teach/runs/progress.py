"""A progress bar for loops that turn out to be long, shown only where a person is watching."""

import os
import sys
import time
from collections.abc import Iterable, Iterator, Sized
from typing import TypeVar

T = TypeVar("T")
DELAY = 2.0  # seconds before a bar appears


def someone_is_watching() -> bool:
    """True in a terminal or a notebook, unless PLAD_TEACH_PROGRESS=0, as in the book's build and tests."""
    if os.environ.get("PLAD_TEACH_PROGRESS") == "0":
        return False
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


def progress(items: Iterable[T], label: str = "", total: int | None = None) -> Iterator[T]:
    """Yield the items, and show a bar once the loop has run for two seconds."""
    rest = iter(items)
    if someone_is_watching():
        deadline = time.monotonic() + DELAY
        for done, item in enumerate(rest, 1):
            yield item
            if time.monotonic() > deadline:
                from tqdm.auto import tqdm  # imported late: in a notebook it loads ipywidgets

                total = len(items) if isinstance(items, Sized) else total
                bar = tqdm(desc=label, total=total, initial=done, leave=False)
                try:
                    for item in rest:
                        yield item
                        bar.update()
                finally:
                    bar.total = bar.n  # a run may end early, which a notebook's bar would show as a failure
                    bar.close()
                return
    yield from rest
