"""Show an explorer on a web page, where it computes with no kernel and no network."""

import json
from html import escape

from .. import _viewer
from .sketch import Sketch
from .spec import spec_of
from .still import still_html


def page_html(explorer: Sketch) -> str:
    """A self-contained HTML fragment. Its still picture shows in print, and until the script has run."""
    spec = json.dumps(spec_of(explorer), separators=(",", ":"), ensure_ascii=False, allow_nan=False)
    payload = spec.replace("<", "\\u003c")
    return (
        f"<style>{_viewer.stylesheet()}</style>"
        '<figure class="plad-explorer plad-viewer tex2jax_ignore mathjax_ignore" '
        f'aria-label="{escape(explorer.description)}">'
        f'{still_html(explorer)}<script type="application/json">{payload}</script></figure>'
        f'<script>(() => {{\n"use strict";\n{_viewer.script("page.js")}}})();</script>'
    )
