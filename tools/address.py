"""Set the repository's address: `python -m tools.address URL [branch [commit]]`.

The address lives in `_config.yml`. A notebook opened alone cannot read that file, so the first code cell of
each chapter and assignment holds a copy, which this script keeps in step. It changes that one line only.
"""

from __future__ import annotations  # make runs this file without .venv, so perhaps with an old Python

import re
import sys
from pathlib import Path

IN_NOTEBOOK = re.compile(r'(?<="ADDRESS = \\")[^"\\]*(?=\\")')  # as the line stands in the JSON
BRANCH = re.compile(r"""(?m)^(\s+branch:) *["']?([^\s"']+)["']?""")
PAGE_OF_A_REPOSITORY = re.compile(
    r"(https://github\.com/[^/]+/[^/]+)/.*"
    r"|(https://[^/]+/[^/]+/.+?)/(?:-|tree|blob|raw|commits)(?:/.*)?"
    r"|(https://(?!gitlab\.)[^/]+/[^/]+/[^/]+)/src/.*"
)


def normalise(url: str) -> str:
    """The address in the form that pip, Binder and Colab all accept. Empty means unset."""
    url = re.sub(r"^git@([^:]+):|^ssh://git@([^:/]+)/", r"https://\1\2/", url.strip()).rstrip("/")
    url = re.sub(r"(?i)^https?://(?:www\.)?(git(?:hub|lab)\.com)/", lambda m: f"https://{m[1].lower()}/", url)
    if url.startswith("https://"):
        url = url.removesuffix(".git")
    if page := PAGE_OF_A_REPOSITORY.fullmatch(url):
        raise ValueError(
            f"{url!r} is not a repository address but a page inside one, and cannot be cloned. "
            f"Write URL={page[page.lastindex or 0]}, and BRANCH=NAME if the branch is not main."
        )
    well_formed = re.fullmatch(r"https://[\w.:-]+(/[\w.~-]+){2,}|file:///[\w./~%+-]+", url)
    if url and (not well_formed or re.match(r"https://[^/]+\.git(hub|lab)\.io/", url)):
        raise ValueError(
            f"{url!r} is not a repository address. Write https://github.com/OWNER/NAME, with no password "
            "or token, or file:///path for a local repository."
        )
    return url


def source(url: str, revision: str | None) -> str:
    """What pip installs from: the address and a branch or commit. For main, the default branch."""
    url = url.replace("file:///", "file://localhost/")  # older versions of pip need a host
    return f"{url}@{revision}" if url and revision and revision != "main" else url


def stamped(notebook: Path) -> str:
    """The address in a notebook's first code cell."""
    return "".join(IN_NOTEBOOK.findall(notebook.read_text("utf-8"))[:1])


def stamp(notebook: Path, url: str) -> None:
    """Write the address into a notebook's first code cell."""
    text = notebook.read_bytes().decode()
    if (stamped := IN_NOTEBOOK.sub(url, text, count=1)) != text:
        notebook.write_bytes(stamped.encode())


def set_address(root: Path, url: str, branch: str | None = None, commit: str | None = None) -> None:
    """Write the address, and the branch if given, into the configuration, chapters and assignments.

    The notebooks will install the package from `commit`, or else from the branch that the buttons open.
    """
    url, config = normalise(url), root / "_config.yml"
    for name in filter(None, (branch, commit)):
        if not re.fullmatch(r"\w[\w./+-]*", name):
            raise ValueError(f"{name!r} is not the name of a branch or commit. Write BRANCH=main, say.")
    text, found = re.subn(
        r"(?m)^(repository:\s*\n\s+url:) *[^\s#]*", rf'\1 "{url}"', config.read_text("utf-8")
    )
    if not found:
        raise ValueError("_config.yml needs a line `url:` directly under `repository:`. Put it back.")
    if branch:
        text = BRANCH.sub(rf'\1 "{branch}"' if branch[0].isdigit() else rf"\1 {branch}", text, count=1)
    config.write_text(text, "utf-8")
    configured = BRANCH.search(text)
    for notebook in (*root.glob("book/*.ipynb"), *root.glob("course/source/*/*.ipynb")):
        stamp(notebook, source(url, commit or (configured[2] if configured else None)))


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3, 4):
        sys.exit("Usage: make address URL=https://github.com/OWNER/NAME")
    try:
        set_address(Path.cwd(), *sys.argv[1:])
    except ValueError as error:
        sys.exit(str(error))
    print("Updated _config.yml and the first code cell of each chapter and assignment. Commit them.")
    print("Run make course, with each COURSE that you have, to put the address into the students' copies.")
