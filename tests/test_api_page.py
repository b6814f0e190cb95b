"""The examples on the API page print what their comments say."""

import re
import sys

from .helpers import ROOT, shell


def test_the_examples_run_in_order():
    page = (ROOT / "book" / "api.md").read_text("utf-8")
    code = "".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
    printed = shell(sys.executable, "-X", "utf8", "-c", code).splitlines()
    assert printed == re.findall(r"  # (.*)", code) and len(printed) > 10
