"""Values as output for the page, by the methods that Jupyter asks of them. `page/output.js` draws it."""

import io
import json
import pprint
import re
import sys
from base64 import b64encode
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

MOST_TEXT = 200_000  # characters printed by one run
MOST_OUTPUTS = 20_000  # pieces of text, in one run
MOST_PICTURES = 200  # and other outputs that are not text
KINDS = {  # in Jupyter's order of preference
    "text/html": "html", "text/markdown": "markdown", "text/latex": "latex", "image/svg+xml": "svg",
    "image/png": "png", "image/jpeg": "jpeg",
}  # fmt: skip
CODE_OR_FORMULA = re.compile(r"(?s)(```.*?```|`[^`\n]*`)|\$\$(.+?)\$\$|\$([^$\n]+)\$")


class Screen:
    """Passes output on until there is more than a page can hold."""

    def __init__(self) -> None:
        self.send: Callable[[str], object] = print
        self.is_hidden = self.is_listening = False
        self.begin()

    def begin(self) -> None:
        self.is_full, self.text, self.outputs, self.pictures = False, 0, 0, 0

    @property
    def is_open(self) -> bool:
        return not (self.is_hidden or self.is_full)

    @contextmanager
    def hidden(self) -> Iterator[None]:
        """For a cell above whose output is already on the page."""
        self.is_hidden = True
        try:
            yield
        finally:
            show_plots()
            self.is_hidden = False

    def output(self, output: dict[str, Any], always: bool = False) -> None:
        if not (self.is_open or always):
            return
        if "text" in output:
            output, self.text = output | {"text": output["text"][:MOST_TEXT]}, self.text + len(output["text"])
        self.outputs, self.pictures = self.outputs + 1, self.pictures + ("text" not in output)
        self.send(json.dumps({"output": output}))
        if not self.is_full and (
            self.text > MOST_TEXT or self.outputs > MOST_OUTPUTS or self.pictures > MOST_PICTURES
        ):
            self.is_full = True
            self.output(
                {
                    "kind": "note",
                    "text": "That is more output than the page can hold, so the rest is left out.",
                },
                True,
            )


screen = Screen()
figures: list[Any] = []  # the widgets on the page, by number


class Stream(io.TextIOBase):
    def __init__(self, kind: str) -> None:
        self.kind = kind

    def write(self, text: str) -> int:
        if text and screen.is_open:
            screen.output({"kind": self.kind, "text": text})
        return len(text)


def display(*values: Any, raw: bool = False, **_: Any) -> None:
    """IPython's `display`."""
    for value in values if screen.is_open else ():
        if _is(value, "matplotlib.figure", "Figure"):
            from .drawing import show_figure

            show_figure(value)
        elif _is(value, "plad_teach.widgets", "Interactive"):
            _show_widget(value)
        elif _is(value, "ipywidgets", "Widget"):
            screen.output(
                {"kind": "note", "text": "This widget needs Jupyter. Download the chapter to use it."}
            )
        elif not raw and (show := _method(value, "_ipython_display_")):
            show()
        else:
            screen.output(_best(value if raw else _forms(value)) or {"kind": "value", "text": _plain(value)})


def clear_output(wait: bool = False) -> None:
    """IPython's `clear_output`."""
    if not screen.is_hidden:
        screen.begin()
        screen.output({"kind": "clear"})


def show_plots() -> None:
    """Those that are open, as Jupyter does at the end of a cell."""
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.show()


def show_plots_before_fault() -> None:
    with suppress(Exception):
        show_plots()


def _is(value: Any, module: str, name: str) -> bool:
    """Without importing the module, which would fetch it."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _method(value: Any, name: str) -> Any:
    return getattr(value, name) if hasattr(type(value), name) else None


def _forms(value: Any) -> dict[str, Any]:
    """By MIME type."""
    bundle: Any = (_method(value, "_repr_mimebundle_") or dict)()
    forms = dict((bundle[0] if isinstance(bundle, tuple) else bundle) or {})
    for mime, kind in KINDS.items():
        if not forms.keys() & KINDS.keys() and (form := (_method(value, f"_repr_{kind}_") or str)()):
            forms[mime] = form[0] if isinstance(form, tuple) else form
    return forms


def _best(forms: dict[str, Any]) -> dict[str, Any] | None:
    kind, form = next(((kind, forms[mime]) for mime, kind in KINDS.items() if mime in forms), ("", ""))
    if kind in ("png", "jpeg"):
        return {"kind": "picture", "address": data_address(form, kind)}
    if kind == "latex":
        return {"kind": "html", "html": _formulas(form if "$" in form else f"$${form}$$")}
    if kind:
        return {"kind": "html", "html": _markdown(form) if kind == "markdown" else form}
    return {"kind": "value", "text": forms["text/plain"]} if "text/plain" in forms else None


def data_address(picture: bytes | str, kind: str = "png") -> str:
    return (
        f"data:image/{kind};base64,{b64encode(picture).decode() if isinstance(picture, bytes) else picture}"
    )


def _plain(value: Any) -> str:
    return (
        pprint.pformat(value, width=79, sort_dicts=False)
        if type(value) in (list, tuple, dict, set)
        else repr(value)
    )


def _formulas(text: str) -> str:
    """Mark them for MathJax, with each sign as an entity, which neither Markdown nor HTML will read."""

    def marked(match: re.Match[str]) -> str:
        latex = rf"\[{match[2]}\]" if match[2] else rf"\({match[3]}\)"
        return match[1] or f'<span class="math">{"".join(f"&#{ord(sign)};" for sign in latex)}</span>'

    return CODE_OR_FORMULA.sub(marked, text)


def _markdown(text: str) -> str:
    from markdown_it import MarkdownIt
    from pygments import highlight
    from pygments.formatters import HtmlFormatter
    from pygments.lexers import PythonLexer

    def coloured(code: str, language: str, _: str) -> str:
        return highlight(code, PythonLexer(), HtmlFormatter(nowrap=True)) if language == "python" else ""

    html = MarkdownIt("commonmark", {"highlight": coloured}).enable("table").render(_formulas(text))
    return html.replace("<pre>", '<div class="highlight"><pre>').replace("</pre>", "</pre></div>")


def _show_widget(widget: Any) -> None:
    """The page plays Jupyter's part: it shares the widget's values, and passes on its messages."""
    if widget not in figures:
        number = len(figures)
        figures.append(widget)

        def share(change: Any) -> None:
            if not screen.is_listening:
                screen.send(json.dumps({"figure": number, "state": {change.name: change.new}}))

        widget.send = lambda answer: screen.send(json.dumps({"figure": number, "answer": answer}))
        widget.observe(share, ["values", "k"])
    state = {name: getattr(widget, name) for name in ("_spec", "values", "k")}
    screen.output({"kind": "figure", "figure": figures.index(widget), "state": state})


def tell_figure(figure: int, state: dict[str, Any] | None = None, request: Any = None) -> None:
    """A change or a question from the page. A change must not be sent back, or it would undo the next."""
    screen.is_listening = True
    try:
        for name, value in (state or {}).items():
            setattr(figures[figure], name, value)
    finally:
        screen.is_listening = False
    if request:
        figures[figure]._answer(figures[figure], request, [])
