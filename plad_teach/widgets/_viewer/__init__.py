"""The figure that runs in a browser. It draws what a spec describes, and knows nothing of the method.

Start reading at `figure.js`. The scripts are ordinary modules, so that a linter can check their imports.
Here they are joined into one scope, so no two may define the same name.
"""

import re
from functools import cache
from importlib.resources import files

IMPORT = re.compile(r'^import \{[^}]*\} from "\./(.+)";\n', re.MULTILINE)


def _read(name: str) -> str:
    return (files(__name__) / name).read_text("utf-8")


def _needs(name: str) -> list[str]:
    """The module, after everything that it imports."""
    return [*(need for other in IMPORT.findall(_read(name)) for need in _needs(other)), name]


@cache
def script(entry: str) -> str:
    """The module `entry` and its imports as one script. Only a default export is kept.

    Every page carries it, so indentation and lines of comment are left out.
    """
    joined = "\n".join(IMPORT.sub("", _read(name)) for name in dict.fromkeys(_needs(entry)))
    return re.sub(r"^(?:export (?!default)| *//.*\n| +)", "", joined, flags=re.MULTILINE)


@cache
def stylesheet() -> str:
    return _read("viewer.css")
