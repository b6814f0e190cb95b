"""Source listings and tables for notebooks."""

import inspect
from collections.abc import Callable, Iterable, Sequence
from html import escape
from textwrap import dedent
from typing import Any

import numpy as np
from IPython.display import HTML, Markdown


def source(function: Callable[..., Any]) -> Markdown:
    """The function's source, read from the package as it is now."""
    return Markdown(f"```python\n{dedent(inspect.getsource(function))}```")


def table(header: Sequence[str], rows: Iterable[Sequence[Any]], digits: int = 4) -> HTML:
    """A table, with floats cut to `digits` significant digits."""

    def text(value: Any) -> str:
        if isinstance(value, np.ndarray):
            return f"({', '.join(text(entry) for entry in value.ravel())})"
        return f"{value + 0.0:.{digits}g}" if isinstance(value, float) else str(value)

    def entry(tag: str, words: str) -> str:
        return f"<{tag}>{escape(words)}</{tag}>" if words else "<td></td>"  # an empty corner heads nothing

    def row(tag: str, cells: Sequence[Any]) -> str:
        return "<tr>" + "".join(entry(tag, text(cell)) for cell in cells) + "</tr>"

    body = "".join(row("td", cells) for cells in rows)
    return HTML(f'<table class="plad-table"><thead>{row("th", header)}</thead><tbody>{body}</tbody></table>')
