"""Set the repository's address: `python -m tools.address URL [branch]`.

The address lives in `_config.yml`. A chapter opened alone cannot read that file, so the first cell of
each chapter holds a copy, which this script keeps in step. It changes that one line and nothing else.
"""

import re
import sys
from pathlib import Path

IN_NOTEBOOK = re.compile(r'(?<="ADDRESS = \\")[^"\\]*(?=\\")')  # as the line stands in the JSON


def normalise(url: str) -> str:
    """The address in the form that pip, Binder and Colab all accept. Empty means unset."""
    url = re.sub(r"^git@([^:]+):", r"https://\1/", url.strip()).rstrip("/")
    if url.startswith("https://"):
        url = url.removesuffix(".git")
    if url and not re.fullmatch(r"https://[\w.:-]+(/[\w.~-]+){2,}|file:///[\w./~%+-]+", url):
        raise ValueError(
            f"{url!r} is not a repository address. Write https://github.com/OWNER/NAME, with no password "
            "or token, or file:///path for a local repository."
        )
    return url


def stamp(notebook: Path, url: str) -> None:
    """Write the address into a chapter's first cell."""
    text = notebook.read_bytes().decode()
    if (stamped := IN_NOTEBOOK.sub(url, text, count=1)) != text:
        notebook.write_bytes(stamped.encode())


def set_address(root: Path, url: str, branch: str | None = None) -> None:
    """Write the address, and the branch if given, into the configuration and the chapters."""
    url, config = normalise(url), root / "_config.yml"
    text, found = re.subn(
        r"(?m)^(repository:\s*\n\s+url:) *[^\s#]*", rf'\1 "{url}"', config.read_text("utf-8")
    )
    if not found:
        raise ValueError("_config.yml needs a line `url:` directly under `repository:`. Put it back.")
    if branch:
        text = re.sub(r"(?m)^(\s+branch:) *\S+", lambda match: f"{match[1]} {branch}", text, count=1)
    config.write_text(text, "utf-8")
    for notebook in (root / "book").glob("*.ipynb"):
        stamp(notebook, url)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit("Usage: make address URL=https://github.com/OWNER/NAME")
    try:
        set_address(Path.cwd(), *sys.argv[1:])
    except ValueError as error:
        sys.exit(str(error))
    print("Updated _config.yml and the first cell of each chapter. Commit them.")
