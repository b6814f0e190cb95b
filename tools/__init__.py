"""Scripts behind the make targets. They are not part of the installed package."""

import sys

# jsonschema loads this grammar of web addresses if it can. That takes over a second, and no tool uses it.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
