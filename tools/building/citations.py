"""A Sphinx extension that numbers the chapters, links every citation with a preview, and labels the folds."""

import re
from collections.abc import Iterator
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.util import logging

from .statements import KINDS, NUMBER, Target, mark_targets

WORD = rf"{KINDS}|[Cc]hapter"
SEVERAL = rf"{NUMBER}(?:(?:,\s+{NUMBER})*(?:,?\s+(?:and|or|to)\s+|[–-]){NUMBER})*(?:,\s+{NUMBER})*"
CITATION = re.compile(
    rf"\b(?P<word>{WORD})(?:\s+{NUMBER}|s\s+{SEVERAL})|\bA[1-9]\b|(?<![\w)])\([1-9]\d?\.[1-9]\d?\)"
)
# Another work's numbers are not ours: "Theorem 12.1 of Nocedal and Wright", or "their chapter 17".
THEIRS_BEFORE = re.compile(r"\b[Tt]heir\s+$")
THEIRS_AFTER = re.compile(r"\s+of\s+(?!Kim|Chapter|Example|Algorithm)[A-Z][a-z]")
NOT_PROSE = (
    nodes.title,
    nodes.literal,
    nodes.FixedTextElement,  # blocks of code and of maths, raw HTML and comments
    nodes.math,
    nodes.reference,
    addnodes.desc_signature,
)

logger = logging.getLogger(__name__)


def chapter_number(docname: str) -> int:
    """The number in the file's name. It is 0 for the welcome page and the appendix, which show none."""
    found = re.match(r"(\d+)_", docname.rpartition("/")[2])
    return int(found[1]) if found else 0


def label_folds(page: nodes.document) -> None:
    """Move the `# @title` line of each folded cell out of its code and onto its fold."""
    for cell in page.findall(nodes.container):
        if cell.get("hide_mode") in ("all", "input") and (code := cell.next_node(nodes.literal_block)):
            title = re.match(r"# @title +(.+)\n*", code.astext())
            cell["prompt_show"] = cell["prompt_hide"] = title[1] if title else "Code"
            if title:
                code.rawsource = code.astext()[title.end() :]
                code[:] = [nodes.Text(code.rawsource)]


def read_page(app: Any, page: nodes.document) -> None:
    """This runs after the sections have their ids, and before Sphinx collects the titles."""
    docname = app.env.docname
    label_folds(page)
    app.plad_targets[docname] = mark_targets(page, docname)
    if (number := chapter_number(docname)) and (title := page.next_node(nodes.title)):
        title.insert(0, nodes.Text(f"{number}. "))


def gather(app: Any, env: Any) -> None:
    """Look up by name. Where two pages state the same name, the earlier one has it."""
    app.plad_names = names = {}
    for docname, targets in sorted(app.plad_targets.items()):
        if number := chapter_number(docname):
            names[f"Chapter {number}"] = [Target("", "", docname, "", "")]
        for target in targets:
            same = names.setdefault(target.name, [])
            if same and target.name.startswith("("):
                logger.warning("Two equations have the tag %s.", target.name, location=docname)
            elif not same or same[0].page == docname:
                same.append(target)


def citations(text: str) -> Iterator[tuple[int, int, str]]:
    """The start, end and name of each citation. "Lemmas 4 and 5" holds two."""
    for found in CITATION.finditer(text):
        if not found["word"]:
            yield found.start(), found.end(), found[0]
        elif not (THEIRS_BEFORE.search(text[: found.start()]) or THEIRS_AFTER.match(text, found.end())):
            for i, number in enumerate(re.compile(NUMBER).finditer(text, *found.span())):
                start = number.start() if i else found.start()
                yield start, number.end(), f"{found['word'].capitalize()} {number[0]}"


def is_prose(node: nodes.Element | None) -> bool:
    while node is not None:
        if isinstance(node, NOT_PROSE) or {"plad-name", "cell", "toctree-wrapper"} & set(node["classes"]):
            return False
        node = node.parent
    return True


def choose_part(targets: list[Target], before: str, after: str) -> Target:
    """The words beside a citation can pick a part: "the corrected Theorem 2", "Lemma 3, third relation"."""
    for target in targets:
        beside = before.rstrip().endswith(target.part) or after.lstrip(", (").startswith(target.part)
        if target.part and beside:
            return target
    return targets[0]


def join_text(parent: nodes.Element) -> None:
    """The parser cuts text at each line break, which can fall inside a citation."""
    for i in range(len(parent) - 1, 0, -1):
        if isinstance(parent[i - 1], nodes.Text) and isinstance(parent[i], nodes.Text):
            parent[i - 1 : i + 1] = [nodes.Text(str(parent[i - 1]) + str(parent[i]))]


def link_citations(app: Any, page: nodes.document, docname: str) -> None:
    previews: dict[str, list[Target]] = {}

    def preview(link: nodes.Element, targets: list[Target]) -> None:
        if key := targets[0].shown:
            previews[key] = targets
            link["classes"] += ["plad-cite", f"plad-see-{key}"]

    for link in page.findall(nodes.reference):
        if "://" not in link.get("refuri", "") and is_prose(link.parent):
            names = [name for *_, name in citations(link.astext())]
            for name in names:
                if name not in app.plad_names:
                    logger.warning("%s is cited, but the book has none.", name, location=link)
            stated = [name for name in names if name in app.plad_names and not name.startswith("Chapter")]
            if stated:
                preview(link, app.plad_names[stated[0]])

    for parent in [node for node in page.findall(nodes.TextElement) if is_prose(node)]:
        join_text(parent)
        for node in [child for child in parent.children if isinstance(child, nodes.Text)]:
            text, done, pieces = str(node), 0, []
            for start, end, name in citations(text):
                if not (targets := app.plad_names.get(name)):
                    logger.warning("%s is cited, but the book has none.", name, location=parent)
                    continue
                target = choose_part(targets, text[:start], text[end:])
                address = app.builder.get_relative_uri(docname, target.page)
                address += f"#{target.anchor}" if target.anchor else ""
                link = nodes.reference("", text[start:end], internal=True, refuri=address or "#")
                link["classes"].append("plad-unbroken")
                preview(link, targets)
                pieces += [nodes.Text(text[done:start]), link]
                done = end
            if pieces:
                at = next(i for i, child in enumerate(parent.children) if child is node)
                parent[at : at + 1] = [*pieces, nodes.Text(text[done:])]

    app.plad_previews[docname] = previews
    if previews:  # they need MathJax even where the page has no maths of its own
        app.env.get_domain("math").data["has_equations"][docname] = True


def preview_html(app: Any, target: Target) -> str:
    """A copy of what the target shows, with no ids and no links."""
    if (target.page, target.shown) not in app.plad_rendered:
        copy = app.env.get_doctree(target.page).ids[target.shown].deepcopy()
        for node in reversed(list(copy.findall(nodes.Element))):
            node["ids"] = []
            if isinstance(node, addnodes.pending_xref | nodes.reference):
                node.parent.replace(node, nodes.inline("", "", *node.children))
        if isinstance(copy, nodes.list_item):
            copy = nodes.compound("", *copy.children)
        html = app.builder.render_partial(nodes.compound("", copy))["fragment"]
        app.plad_rendered[target.page, target.shown] = html
    return str(app.plad_rendered[target.page, target.shown])


def store_previews(app: Any, docname: str, template: str, context: dict[str, Any], _: Any) -> None:
    """Each goes once into a template, which the search does not read and MathJax does not typeset."""
    for key, targets in app.plad_previews.get(docname, {}).items():
        html = "".join(preview_html(app, target) for target in targets)
        context["body"] += f'<template id="plad-see-{key}">{html}</template>'


def setup(app: Any) -> dict[str, bool]:
    # Nothing is kept between builds, because tools.building.sphinx_book has every page read each time.
    app.plad_targets, app.plad_previews, app.plad_rendered = {}, {}, {}
    app.connect("doctree-read", read_page, priority=400)
    app.connect("env-updated", gather)
    app.connect("doctree-resolved", link_citations, priority=400)
    app.connect("html-page-context", store_previews)
    return {"parallel_read_safe": False}
