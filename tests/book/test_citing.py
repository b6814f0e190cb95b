"""How the book is cited, and how a mistake in it is reported. test_frame.py follows the link."""

import tomllib
from urllib.parse import parse_qs, urlparse

import pytest
import yaml

from tools.building.mistakes import report_address

from ..helpers import BIN, ROOT, shell


def test_the_citation_file_is_valid_and_agrees_with_the_project():
    shell(BIN / "check-jsonschema", "--builtin-schema", "vendor.citation-file-format", "CITATION.cff")
    cited = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert (cited["version"], cited["license"]) == (project["version"], project["license"])
    assert f"version {cited['version']}" in (ROOT / "book" / "references.md").read_text("utf-8")


@pytest.mark.parametrize(
    "repository, path, field",
    [
        ("https://github.com/OWNER/NAME", "/OWNER/NAME/issues/new", "title"),
        ("https://gitlab.com/OWNER/GROUP/NAME", "/OWNER/GROUP/NAME/-/issues/new", "issue[title]"),
    ],
)
def test_a_report_names_its_page(repository, path, field):
    address = urlparse(report_address(repository, "book/a&b"))
    assert address.path == path and parse_qs(address.query)[field] == ["A mistake in book/a&b"]


def test_without_a_known_form_the_link_leads_to_the_repository_if_readers_can_reach_it():
    assert report_address("https://example.org/a/b", "page") == "https://example.org/a/b"
    assert report_address("", "page") == report_address("file:///a/b", "page") == ""
