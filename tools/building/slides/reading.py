"""Split a deck's Markdown into slides, and each slide into blocks."""

import re
from collections.abc import Iterator
from html import escape
from typing import Any, NamedTuple

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin

PAUSE, BESIDE, NOTES = ". . .", "Beside:", "Notes:"
COMMAND = re.compile(rf"{re.escape(PAUSE)}$|{BESIDE}|{NOTES}|\{{\{{")
# A formula, the ends of any link or emphasis, and the punctuation that must stay on the formula's line.
PUNCTUATED = re.compile(r'(<span class="math inline">[^<]*</span>)((?:</(?:a|em|strong)>)*)([,.:;?!)]+)')


class Block(NamedTuple):
    line: int
    kind: str  # "command", or else its tag, such as "h2" or "p"
    text: str  # the command, or else its HTML


def _command(state: StateBlock, line: int, end: int, silent: bool) -> bool:
    text = state.src[state.bMarks[line] + state.tShift[line] : state.eMarks[line]].strip()
    if not COMMAND.match(text):
        return False
    if not silent:
        token = state.push("command", "", 0)
        token.content, token.map, state.line = text, [line, line + 1], line + 1
    return True


def _formula(tex: str, options: dict[str, Any]) -> str:
    return escape(rf"\[{tex}\]" if options["display_mode"] else rf"\({tex}\)")


MARKDOWN = MarkdownIt("commonmark", {"html": False, "typographer": True}).enable(["table", "smartquotes"])
MARKDOWN.use(dollarmath_plugin, allow_labels=False, double_inline=True, renderer=_formula)
MARKDOWN.block.ruler.before("table", "command", _command, {"alt": ["paragraph", "blockquote"]})


def _blocks(text: str) -> Iterator[Block]:
    """A command inside a list or a quotation comes out as a block of the kind "stray"."""
    env: dict[str, Any] = {}
    tokens: list[Token] = []
    for token in MARKDOWN.parse(text, env):
        line = token.map[0] + 1 if token.map else 0
        if token.type == "command":
            yield Block(line, "stray" if token.level else "command", token.content)
            continue
        if any(child.type == "text" and "{{" in child.content for child in token.children or []):
            yield Block(line, "stray", "{{ … }}")
        tokens.append(token)
        if token.level == 0 and token.nesting <= 0:
            html = MARKDOWN.renderer.render(tokens, MARKDOWN.options, env)
            html = PUNCTUATED.sub(r'<span class="plad-nowrap">\1\3</span>\2', html)
            yield Block((tokens[0].map or [0])[0] + 1, token.tag, html)
            tokens = []


def read_slides(text: str) -> list[list[Block]]:
    """A heading of the first or second level begins a slide."""
    slides: list[list[Block]] = []
    for block in _blocks(text):
        if block.kind in ("h1", "h2") or not slides:
            slides.append([])
        slides[-1].append(block)
    return slides
