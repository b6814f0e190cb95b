"""A teacher's comment as HTML, with its formulas in MathML, which needs no script and loads nothing."""

import re
from html import escape, unescape
from xml.etree.ElementTree import Element

# As in Pandoc, a formula in single dollars has no space just inside them, and no digit just after.
PIECE = re.compile(
    r"""
      \$\$ (?P<dollars> (?:\\.|[^\\$])+ ) \$\$
    | \\\[ (?P<brackets> (?:\\[^\[\]]|[^\\])+ ) \\\]
    | \\\( (?P<parentheses> (?:\\[^()]|[^\\])+ ) \\\)
    | \$ (?P<dollar> (?!\s) (?:\\.|[^\\$])+ (?<!\s) ) \$ (?!\d)
    | (?<![^\s(]) \$ [ ] (?P<padded> (?=[^$\n]*[\\^_=]) (?:\\.|[^\\$\n])+ ) [ ] \$ (?![\w\\])
    | \\. | [^\\$]+ | .
    """,
    re.VERBOSE | re.DOTALL,
)
DISPLAYED = {"dollars", "brackets"}
TOKENS = {"mi", "mn", "mo", "mtext"}
ARITY = {"msub": 2, "msup": 2, "mfrac": 2, "mroot": 2, "munder": 2, "mover": 2, "msubsup": 3, "munderover": 3}
TAGS = {
    "math",
    "mrow",
    "msqrt",
    "mstyle",
    "mspace",
    "mpadded",
    "mphantom",
    "menclose",
    "mtable",
    "mtr",
    "mtd",
}
TAGS |= TOKENS | ARITY.keys()
ATTRIBUTES = {
    "accent", "accentunder", "columnalign", "depth", "display", "displaystyle", "fence", "form", "height",
    "largeop", "linethickness", "lspace", "mathcolor", "mathvariant", "maxsize", "minsize", "movablelimits",
    "notation", "rspace", "scriptlevel", "separator", "stretchy", "symmetric", "width",
}  # fmt: skip
PLAIN_VALUE = re.compile(r"[\w .#%+-]+", re.ASCII)
ENTITY = re.compile(r"&#x[0-9A-Fa-f]+;")


def typeset(text: str) -> str:
    """All that is not a sound formula stays text."""
    return "".join(map(_piece, PIECE.finditer(text)))


def _piece(piece: re.Match[str]) -> str:
    if kind := piece.lastgroup:
        return _formula(piece[kind], "block" if kind in DISPLAYED else "inline") or escape(piece[0])
    return "$" if piece[0] == r"\$" else escape(piece[0])


def _formula(latex: str, display: str) -> str | None:
    from latex2mathml.converter import convert_to_element

    bare = re.sub(r"\\.", "", latex)
    if bare.count("{") != bare.count("}") or not latex.strip():
        return None
    latex = re.sub(r"(\\(?:begin|end))\{aligned\}", r"\1{align*}", latex)
    try:
        return _markup(convert_to_element(latex, display=display))
    except Exception:  # the library's errors have no common base
        return None


def _markup(element: Element) -> str:
    """The library's own writer escapes nothing, and passes on links and styles."""
    text = ENTITY.sub(lambda entity: unescape(entity[0]), element.text or "")
    is_unknown_command = element.tag != "mtext" and re.match(r"\\[A-Za-z]", text)
    children = [_markup(child) for child in element]
    surplus = len(children) - ARITY.get(element.tag, len(children))
    if element.tag not in TAGS or surplus < 0 or is_unknown_command:
        raise ValueError(f"not a formula at <{element.tag}>")
    if surplus:  # the library leaves the brackets of a matrix loose under its exponent
        children[: surplus + 1] = ["<mrow>", *children[: surplus + 1], "</mrow>"]
    attributes = "".join(
        f' {name}="{value}"'
        for name, value in element.attrib.items()
        if name in ATTRIBUTES and PLAIN_VALUE.fullmatch(value)
    )
    return f"<{element.tag}{attributes}>{escape(text)}{''.join(children)}</{element.tag}>"
