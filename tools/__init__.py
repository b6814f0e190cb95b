"""Scripts behind the make targets. They are not part of the installed package."""

import sys

# jsonschema loads this grammar of web addresses if it can. That takes over a second, and no tool uses it.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]

# A released _config.yml names the Sphinx extensions as tools.sphinx_book and tools.citations.
__path__.append(f"{__path__[0]}/building")
