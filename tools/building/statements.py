"""What can be cited on a page: statements and assumptions, which get a box, and tagged equations."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from docutils import nodes
from sphinx import addnodes
from sphinx.util import logging

KINDS = "Lemma|Theorem|Remark|Proposition|Corollary"
NUMBER = r"\d+(?:\.\d+)?"
NAME = rf"(?:{KINDS}) {NUMBER}"
TAG = re.compile(r"\\tag\{(\d+\.\d+)\}")

logger = logging.getLogger(__name__)


class Target(NamedTuple):
    """A place to link to. Its preview shows the element whose id is `shown`."""

    name: str  # "Lemma 3", "A1" or "(8.1)"
    part: str  # "first relation" or "corrected", where a name has several statements
    page: str
    anchor: str
    shown: str


def lead(node: nodes.Node) -> nodes.strong | None:
    """The bold words that open a paragraph."""
    if isinstance(node, nodes.paragraph):
        first = next((child for child in node.children if child.astext()), None)
        if isinstance(first, nodes.strong):
            return first
    return None


def opening(node: nodes.Node) -> str:
    bold = lead(node)
    return "" if bold is None else bold.astext()


def opens_statement(node: nodes.Node) -> bool:
    """True for **Statement.**, and for a name in its place, as in **Theorem 2, corrected.**"""
    return bool(re.fullmatch(rf"(Statement|{NAME})(, .+| \(.+\))?\.", opening(node)))


def name_and_part(paragraph: nodes.paragraph) -> tuple[str, str]:
    """From the paragraph's own bold words, or else from the headings above it."""
    name, part = re.split(r", | \(|$", opening(paragraph).rstrip(".)"), maxsplit=1)
    if name != "Statement":
        return name, part
    section = paragraph.parent
    while section is not None:
        if isinstance(section, nodes.section):
            heading = section[0].astext().split(":")[0]
            if found := re.match(rf"({NAME}),? ?(.*)", heading):
                return found[1], part or found[2].strip("()")
            below = heading[0].lower() + heading[1:]
            part = part or below
        section = section.parent
    return "", ""


def extent(paragraph: nodes.Element) -> list[nodes.Node]:
    """Up to the Idea or the Proof. Without either, up to the next paragraph that starts a sentence."""
    rest = paragraph.parent.children[paragraph.parent.index(paragraph) + 1 :]
    for i, node in enumerate(rest):
        if re.match(r"(Idea|Proof)\b", opening(node)):
            return [paragraph, *rest[:i]]
        if isinstance(node, nodes.section | nodes.raw) or "cell" in node["classes"] or opens_statement(node):
            break
    taken: list[nodes.Node] = [paragraph]
    for node in rest:
        goes_on = isinstance(node, nodes.paragraph) and node.astext()[:1].islower()
        displayed = isinstance(node, nodes.math_block | nodes.bullet_list | nodes.enumerated_list)
        if not (goes_on or displayed or "plad-equation" in node["classes"]):
            break
        taken.append(node)
    return taken


def claim_id(page: nodes.document, node: nodes.Element, words: str) -> str:
    """Give the node an id that nothing else on the page has."""
    anchor = nodes.make_id(words)
    while anchor in page.ids:
        anchor += "-again"
    node["ids"].append(anchor)
    page.ids[anchor] = node
    return anchor


def wrap(contents: list[nodes.Node], kind: str) -> nodes.Element:
    """Put these siblings in a box. A compound is a plain div; a container would get Bootstrap's margins."""
    box, parent = nodes.compound(classes=[kind]), contents[0].parent
    start = parent.index(contents[0])
    parent[start : start + len(contents)] = [box]
    box.extend(contents)
    return box


def number_equations(page: nodes.document, docname: str) -> Iterator[Target]:
    """Move each tag out of its formula, so that the number stays whole while a wide formula scrolls."""
    for formula in list(page.findall(nodes.math_block)):
        numbers = TAG.findall(formula.astext())
        if len(numbers) > 1:
            logger.warning("Give each of the tags %s its own $$.", ", ".join(numbers), location=formula)
        if numbers:
            formula[:] = [nodes.Text(re.sub(r"\n\s*\n", "\n", TAG.sub("", formula.astext())))]
            box, name = wrap([formula], "plad-equation"), f"({numbers[0]})"
            box += nodes.paragraph("", name, classes=["plad-name"])
            anchor = claim_id(page, box, f"equation {numbers[0]}")
            yield Target(name, "", docname, anchor, anchor)


def box_statements(page: nodes.document, docname: str) -> Iterator[Target]:
    for paragraph in list(page.findall(opens_statement)):
        name, part = name_and_part(paragraph)
        box = wrap(extent(paragraph), "plad-statement")
        if name:
            label = f"{name}, {part}." if part else f"{name}."
            paragraph.replace(lead(paragraph), nodes.strong("", label, classes=["plad-name"]))
            anchor = claim_id(page, box, f"statement {label}")
            yield Target(name, part, docname, anchor, anchor)


def box_assumptions(page: nodes.document, docname: str) -> Iterator[Target]:
    """A list whose items open with **A1.**, **A2.** and so on."""
    for items in list(page.findall(nodes.bullet_list)):
        if all(len(item) and re.fullmatch(r"A\d\.", opening(item[0])) for item in items):
            shown = claim_id(page, wrap([items], "plad-statement"), "statement assumptions")
            for item in items:
                name = opening(item[0])[:-1]
                item[0].replace(lead(item[0]), nodes.strong("", f"{name}.", classes=["plad-name"]))
                yield Target(name, "", docname, claim_id(page, item, f"assumption {name}"), shown)


def named_sections(page: nodes.document, docname: str, stated: set[str]) -> Iterator[Target]:
    """A heading such as "Remark 1" with no Statement under it stands for its first paragraph."""
    for section in page.findall(nodes.section):
        found, first = re.match(NAME, section[0].astext()), section.next_node(nodes.paragraph)
        if found and found[0] not in stated and first is not None:
            yield Target(found[0], "", docname, section["ids"][0], claim_id(page, first, f"about {found[0]}"))


def mark_targets(page: nodes.document, docname: str) -> list[Target]:
    """Box and anchor everything on the page that can be cited, and enter each name for the search."""
    targets = [
        *number_equations(page, docname),
        *box_statements(page, docname),
        *box_assumptions(page, docname),
    ]
    targets += named_sections(page, docname, {target.name for target in targets})
    first = {target.name: target.anchor for target in reversed(targets)}
    page += addnodes.index(entries=[("single", name, anchor, "main", None) for name, anchor in first.items()])
    return targets
