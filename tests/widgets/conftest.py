import pytest

from ..conftest import serving


@pytest.fixture
def open_html(visit, tmp_path):
    """Opens a page with this body, and returns its first explorer."""
    pages = []

    def open_html(body, fragment="", **options):
        head = '<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">'
        (tmp_path / f"{len(pages)}.html").write_text(head + body, "utf-8")
        pages.append(visit(f"{address}/{len(pages)}.html{fragment}", **options))
        return pages[-1].locator(".plad-explorer").first

    with serving(tmp_path) as address:
        yield open_html
    assert [fault for page in pages for fault in page.faults] == []
