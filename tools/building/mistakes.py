"""A link at the foot of each page, by which a reader can report a mistake in it."""

from html import escape
from typing import Any
from urllib.parse import urlencode

QUESTIONS = "Where on the page?\n\nWhat does it say?\n\nWhat should it say, and why?\n"


def report_address(repository: str, page: str) -> str:
    """A new issue that names the page. Where the host's form is not known, the repository itself."""
    title, body = f"A mistake in {page}", f"Page: {page}.html\n\n{QUESTIONS}"
    if repository.startswith("https://github.com/"):
        return f"{repository}/issues/new?{urlencode({'title': title, 'body': body})}"
    if repository.startswith("https://gitlab."):
        return f"{repository}/-/issues/new?{urlencode({'issue[title]': title, 'issue[description]': body})}"
    return repository if repository.startswith("https://") else ""


def add_link(app: Any, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    if address := report_address(app.config.plad_address, page):
        words = "Report a mistake on this page"
        link = f'<a class="plad-report" href="{escape(address)}" target="_blank">{words}</a>'
        context["theme_extra_footer"] = f"{context.get('theme_extra_footer') or ''}<p>{link}</p>"


def setup(app: Any) -> dict[str, bool]:
    app.connect("html-page-context", add_link)
    return {"parallel_read_safe": True}
