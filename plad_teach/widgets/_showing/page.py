"""Show an explorer on a web page, with no kernel and no network."""

import json
from html import escape

from .. import _viewer
from .sketch import Sketch
from .spec import spec_of
from .still import still_html
from .stored import stored_spec


def viewer_style() -> str:
    return _viewer.stylesheet()


def viewer_script() -> str:
    """Starts every explorer above it in the page that has not started yet."""
    return f'(() => {{\n"use strict";\n{_viewer.script("page.js")}}})();'


def to_html(explorer: Sketch) -> str:
    """A self-contained HTML fragment, which computes in the page if the explorer has a program for that.

    Otherwise it stores one scene for each combination of the controls' stops. A still picture shows in print,
    and until the script has run.
    """
    spec = stored_spec(explorer) if explorer.controls and explorer.program is None else spec_of(explorer)
    payload = json.dumps(spec, separators=(",", ":"), ensure_ascii=False, allow_nan=False)
    payload = payload.replace("<", "\\u003c")
    stored = " plad-stored" if "stored" in spec else ""
    key = f' data-key="{escape(explorer.key)}"' if explorer.key else ""
    return (
        f"<style>{viewer_style()}</style>"
        f'<figure class="plad-explorer plad-viewer{stored} tex2jax_ignore mathjax_ignore" '
        f'aria-label="{escape(explorer.description)}"{key}>'
        f'{still_html(explorer)}<script type="application/json">{payload}</script></figure>'
        f"<script>{viewer_script()}</script>"
    )
