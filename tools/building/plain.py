"""A page's text as one would type it, with Unicode in place of LaTeX."""

import re
from functools import cache
from html import unescape
from xml.etree.ElementTree import Element

from docutils import nodes
from latex2mathml.converter import convert_to_element

SMALL = {
    "_": dict(zip("0123456789+−ijkmnpx", "₀₁₂₃₄₅₆₇₈₉₊₋ᵢⱼₖₘₙₚₓ")),
    "^": dict(zip("0123456789+−kn⊤*∗′", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ᵏⁿᵀ**′")),
}
SCRIPTS = {"msub": "_", "munder": "_", "msup": "^", "msubsup": "_^", "munderover": "_^"}
ACCENTS = {"^": "\u0302", "¯": "\u0304", "―": "\u0304", "~": "\u0303", "˙": "\u0307"}
SPACED = set("=≠<>≤≥≈∈→+")


def _grouped(text: str) -> str:
    return f"({text})" if re.search(r"[ −/]", text.strip()) else text


def _script(mark: str, text: str) -> str:
    text = text.replace(" ", "")
    if all(letter in SMALL[mark] for letter in text):
        return "".join(SMALL[mark][letter] for letter in text)
    return mark + (text if len(text) == 1 else f"({text})")


def _flat(element: Element) -> str:
    parts, own = [_flat(child) for child in element], unescape(element.text or "")
    if element.tag in SCRIPTS and len(parts) > len(marks := SCRIPTS[element.tag]):
        return "".join([*parts[: -len(marks)], *map(_script, marks, parts[-len(marks) :])])
    if element.tag == "mfrac":
        return "/".join(map(_grouped, parts))
    if element.tag == "msqrt":
        return "√" + _grouped("".join(parts))
    if element.tag == "mover":
        return parts[0] + ACCENTS.get(parts[-1], "")
    if own in SPACED or element.tag in ("mspace", "mtd") or (len(own) > 1 and own.isalpha()):
        return f" {own}{''.join(parts)} "
    return ("" if own.startswith("\\") else own) + "".join(parts) + " " * (own == ",")


@cache
def plain_formula(latex: str) -> str:
    latex = re.sub(r"\\tag\{.*?\}|\\(begin|end)\{aligned\}|&", "", latex)
    return " ".join(_flat(convert_to_element(latex)).split()) if latex.strip() else ""


def _text(node: nodes.Node) -> str:
    if isinstance(node, nodes.math | nodes.math_block):
        return plain_formula(node.astext())
    if isinstance(node, nodes.raw | nodes.comment):
        return ""
    if isinstance(node, nodes.Text):
        return node.astext()
    return (" · " if isinstance(node, nodes.row) else "").join(filter(None, map(_text, node.children)))


def plain_text(node: nodes.Node) -> str:
    """On one line. The cells of a table's row stay apart."""
    return " ".join(_text(node).split())
