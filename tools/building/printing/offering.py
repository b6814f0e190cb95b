"""The site's download menu offers the PDFs for as long as they say what its pages say."""

import hashlib
import os
import re
from pathlib import Path

PDFS = {"book.pdf": "Whole book (PDF)", "sheet.pdf": "Summary sheet (PDF)"}
STAMP = ".printed"
ARTICLE = re.compile(r"(?s)<article.*</article>")
END_OF_MENU = re.compile(r'(?s)class="dropdown dropdown-download-buttons".*?(?=</ul>)')
OFFERED = re.compile(r'<li class="plad-pdf">.*?</li>')


def edition(site: Path) -> str:
    """A digest of what is printed. A picture's name is a digest already."""
    digest = hashlib.sha256()
    for page in sorted(site.glob("book/*.html")):
        digest.update("".join(ARTICLE.findall(page.read_text("utf-8"))).encode())
    return digest.hexdigest()


def record_edition(site: Path) -> None:
    (site / STAMP).write_text(edition(site))


def are_current(site: Path) -> bool:
    present = all((site / name).exists() for name in (*PDFS, STAMP))
    return present and (site / STAMP).read_text() == edition(site)


def menu_items(site: Path, page: Path) -> str:
    root = Path(os.path.relpath(site, page.parent)).as_posix()
    return "".join(
        f'<li class="plad-pdf"><a href="{root}/{name}" class="btn btn-sm dropdown-item" download>'
        '<span class="btn__icon-container"><i class="fas fa-file-pdf"></i></span> '
        f'<span class="btn__text-container">{words}</span></a></li>'
        for name, words in PDFS.items()
    )


def offer(site: Path) -> bool:
    """Link every page to the PDFs, or remove them with their links. Returns whether any was removed."""
    current = are_current(site)
    stale = [site / name for name in (*PDFS, STAMP) if not current and (site / name).exists()]
    for path in stale:
        path.unlink()
    for page in site.glob("book/*.html"):
        old = page.read_text("utf-8")
        new = OFFERED.sub("", old)
        if current and (menu := END_OF_MENU.search(new)):
            new = new[: menu.end()] + menu_items(site, page) + new[menu.end() :]
        if new != old:
            page.write_text(new, "utf-8")
    return bool(stale)
