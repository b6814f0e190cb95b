"""Serve the built book on localhost: `python -m tools.serve [port]`."""

import os
import shutil
import sys
from contextlib import suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

BROWSERS = [  # on PATH, then on macOS, then on Windows
    *("chromium", "chromium-browser", "google-chrome", "google-chrome-stable"),
    *("microsoft-edge", "microsoft-edge-stable"),
    *(
        f"{folder}/{name}.app/Contents/MacOS/{name}"
        for name in ("Chromium", "Google Chrome", "Microsoft Edge")
        for folder in ("/Applications", "${HOME}/Applications")
    ),
    *(
        f"{folder}/{name}.exe"
        for name in ("Google/Chrome/Application/chrome", "Microsoft/Edge/Application/msedge")
        for folder in ("${PROGRAMFILES}", "${PROGRAMFILES(X86)}", "${LOCALAPPDATA}")
    ),
]


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, format: str, *args: Any) -> None:
        """Keep the address on screen instead of a line per request."""

    def handle(self) -> None:
        with suppress(ConnectionError):  # the reader left a page before it had loaded
            super().handle()


def make_server(folder: Path, port: int) -> ThreadingHTTPServer:
    """A server on this port, or on a free one if it is taken."""
    handler = partial(QuietHandler, directory=str(folder))
    try:
        return ThreadingHTTPServer(("127.0.0.1", port), handler)
    except OSError:
        return ThreadingHTTPServer(("127.0.0.1", 0), handler)


def find_chromium(*preferred: str) -> str | None:
    """The browser to read the book with: the one that CHROMIUM names, or else the first that is installed."""
    installed = filter(None, (shutil.which(os.path.expandvars(name)) for name in [*preferred, *BROWSERS]))
    return os.environ.get("CHROMIUM") or next(installed, None)


if __name__ == "__main__":
    if not Path("_build/html/index.html").exists():
        sys.exit("There is no built book to serve. Run make book, and mend what it reports.")
    server = make_server(Path("_build/html"), int(sys.argv[1]) if len(sys.argv) > 1 else 8000)
    print(f"\nRead the book at http://localhost:{server.server_port}/ (Ctrl+C stops the server)", flush=True)
    with suppress(KeyboardInterrupt):
        server.serve_forever()
