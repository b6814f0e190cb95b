"""What each mark takes from its page."""

from collections.abc import Iterator
from copy import copy
from typing import NamedTuple

from bs4 import Tag

from .marks import BadMark, Mark
from .markup import blocks_of, classes, tag


class Piece(NamedTuple):
    mark: Mark
    source: Tag  # a block of the page, or a picked sentence


def _marked_block(marker: Tag) -> Tag:
    """A formula comes with its number."""
    block = marker.parent if marker.parent and "plad-equation" in classes(marker.parent) else None
    return block or marker.find_next_sibling() or marker


def _rest_of_box(first: Piece, marked: set[int]) -> Iterator[Piece]:
    """In a statement's box, a mark takes the blocks after its own too, as far as the next mark."""
    if first.source.parent and "plad-statement" in classes(first.source.parent):
        verb = "step" if "pieces" in first.mark.words else "also"
        for block in first.source.find_next_siblings():
            if block.name == "slide-mark" or id(block) in marked:
                break
            yield Piece(first.mark._replace(verb=verb, words=first.mark.words & {"pieces"}), block)


def pieces_of(page: Tag, marks: list[Mark]) -> list[Piece]:
    """In the order of the page."""
    found = page.select("slide-mark, slide-pick")
    sources = [node if node.name == "slide-pick" else _marked_block(node) for node in found]
    pieces = [Piece(mark, source) for mark, source in zip(marks, sources, strict=True)]
    marked = set(map(id, sources))
    pieces += [more for piece in pieces for more in _rest_of_box(piece, marked)]
    order = {id(node): i for i, node in enumerate(page.find_all())}
    return sorted(pieces, key=lambda piece: order[id(piece.source)])


def _of_cell(cell: Tag, words: frozenset[str]) -> list[Tag]:
    """Unless the mark says otherwise, code that the page folds away is left out."""
    code = cell.select(".cell_input")
    output = cell.select(".cell_output > *")
    for word, found in (("code", code), ("output", output)):
        if word in words and not found:
            raise BadMark(f'the page shows no {word} of this cell. Remove "{word}".')
    folded = bool(code and output and code[0].find_parent("details"))
    wanted = words & {"code", "output"} or ({"output"} if folded else {"code", "output"})
    shown = (code if "code" in wanted else []) + (output if "output" in wanted else [])
    return [copy(node.select_one(".plad-viewer") or node) for node in shown]


def content(piece: Piece) -> list[Tag]:
    """Copies of what the piece shows. A block with picked sentences leaves that to them."""
    source, words = piece.source, piece.mark.words
    if "cell" in classes(source):
        return _of_cell(source, words)
    if wrong := words & {"code", "output"}:
        raise BadMark(f'"{min(wrong)}" is for a code cell. Put the mark last in the Markdown cell above it.')
    if source.name == "slide-pick":
        return [tag("p", "", *map(copy, source.contents))]
    if source.select("slide-pick"):
        return []
    if source.select("slide-mark") and "plad-equation" not in classes(source):
        raise BadMark("this block is shown whole, and has another mark inside it. Remove one of the two.")
    return [copy(source)]


def parts(block: Tag) -> list[Tag]:
    """What "pieces" shows one at a time: a list's items, a table's rows, or else the block itself."""
    return (blocks_of(block) if block.name in ("ul", "ol") else block.select("tbody > tr")) or [block]
