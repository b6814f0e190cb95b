"""axe-core, run on a page in the light theme and in the dark."""

import os

import pytest
from playwright.sync_api import expect

from ..helpers import ROOT

AXE = ROOT / "node_modules" / "axe-core" / "axe.min.js"
EVERY_RULE = {"rules": {"label-content-name-mismatch": {"enabled": True}}}
COLOUR_RULES = {"runOnly": ["color-contrast", "link-in-text-block"]}
DEFINE_SERIOUS = """() => void (window.serious = async (part, options) => {
  const { violations } = await axe.run(part, { ...options, resultTypes: ["violations"], preload: false });
  return violations.filter(({ impact }) => ["serious", "critical"].includes(impact))
    .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}\\n${node.failureSummary}`));
})"""
WHOLE_PAGE = "(options) => serious(document, options)"
SETTLED = """async () => {
  await window.MathJax?.startup?.promise;
  await document.fonts.ready;
  for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
}"""


def serious_faults(page, search=WHOLE_PAGE):
    """The serious and critical faults. `search` calls `serious` on the parts to be checked."""
    if not AXE.exists():
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("axe-core is missing, so no page was checked with it. Run: npm ci")
    page.add_script_tag(path=AXE)
    page.evaluate(DEFINE_SERIOUS)
    found = []
    for theme, rules in (("light", EVERY_RULE), ("dark", COLOUR_RULES)):
        page.emulate_media(color_scheme=theme, reduced_motion="reduce")
        expect(page.locator("html")).to_have_attribute("data-theme", theme)
        page.evaluate(SETTLED)
        found += [f"{theme}, {fault}" for fault in page.evaluate(search, rules)]
    return found
