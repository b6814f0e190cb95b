"""Scripts behind the make targets. They are not part of the installed package."""

import sys
from typing import Any


def _quiet_interrupt(kind: Any, *details: Any) -> None:
    """Ctrl-C needs no traceback, even while a tool is still loading."""
    if issubclass(kind, KeyboardInterrupt):
        print("Stopped.", file=sys.stderr)
    else:
        sys.__excepthook__(kind, *details)


sys.excepthook = _quiet_interrupt

# A released _config.yml names the Sphinx extensions as tools.sphinx_book and tools.citations.
__path__.append(f"{__path__[0]}/building")
