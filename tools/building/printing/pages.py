"""Read the site's pages, without what only a screen can use, and with ids that are unique in the book."""

from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote, urlparse

import yaml
from bs4 import BeautifulSoup

from . import PrintError

SCREEN_TAGS = {"template", "button", "script", "style"}
SCREEN_CLASSES = {"headerlink", "toctree-wrapper", "plad-about", "plad-on-dark", "plad-slides", "plad-still"}


class Page(NamedTuple):
    name: str  # "03_algorithm", which is also the id of `body`
    part: str  # its caption in _toc.yml
    body: Any


def html(markup: str) -> Any:
    """The element that this markup describes."""
    return BeautifulSoup(markup, "html.parser").contents[0]


def is_for_screens(node: Any) -> bool:
    """A figure's script is its data, and stays."""
    is_data = node.name == "script" and node.parent.name == "figure"
    return (node.name in SCREEN_TAGS and not is_data) or bool(SCREEN_CLASSES & set(node.get("class", [])))


def open_folds(body: Any) -> None:
    """A folded cell leaves only its output, under its title if that was folded too. Other folds stay."""
    for fold in body.select(".cell > details"):
        if output := fold.select_one(".cell_output"):
            title = fold.summary.p
            title["class"] = ["plad-output-title"]
            fold.insert_before(title, output)
        fold.decompose()
    for cell in body(class_="cell"):
        if not cell.find(True):
            cell.decompose()
    for fold in body("details"):
        fold.summary["class"], fold.summary.name = ["plad-fold-title"], "p"
        fold.name, fold["class"] = "div", ["plad-fold"]


def rename_targets(body: Any, name: str, names: list[str]) -> None:
    """Point each link into the one document. A link to a file that is not printed becomes plain text."""
    for node in body(id=True):
        node["id"] = f"{name}--{node['id']}"
    body["id"] = name
    for link in body("a", href=True):
        address = urlparse(link["href"])
        if address.scheme:
            continue
        page = address.path.removesuffix(".html") or name
        if page in names:
            link["href"] = f"#{page}--{unquote(address.fragment)}".removesuffix("--")
        else:
            link.unwrap()


def read_page(path: Path, part: str, names: list[str]) -> Page:
    if not path.exists():
        raise PrintError(f"{path} is missing. Run make html, and mend what it reports.")
    text = path.read_text("utf-8")
    body = html(text[text.index("<article") : text.rindex("</article>")] + "</article>")
    for node in body(is_for_screens):
        node.extract()
    for span in body("span", {"data-figure": True}):
        span.unwrap()
    open_folds(body)
    rename_targets(body, path.stem, names)
    for link in body.select(".plad-terms li a"):  # on paper, the index gives pages
        link.clear()
        link.append(html(f'<span data-page-of="{link["href"][1:]}"></span>'))
    return Page(path.stem, part, body)


def read_pages(project: Path, site: Path) -> list[Page]:
    """Every page, in the order of the contents."""
    contents = yaml.safe_load((project / "_toc.yml").read_text("utf-8"))
    files = {contents["root"]: ""}
    for part in contents.get("parts", [contents]):
        files |= {chapter["file"]: part.get("caption", "") for chapter in part["chapters"]}
    names = [Path(file).name for file in files]
    return [read_page(site / f"{file}.html", part, names) for file, part in files.items()]
