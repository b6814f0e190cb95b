"""Print the site in `_build/html`, and link it to the PDFs."""

import sys
from pathlib import Path

from . import PrintError
from .offering import offer, record_edition
from .press import write_pdfs

site = Path("_build/html")
print("Printing the book and the sheet. This takes about a minute.", flush=True)
try:
    lengths = write_pdfs(Path.cwd(), site, site)
except PrintError as error:
    sys.exit(f"No PDF was written. {error}")
record_edition(site)
offer(site)
for name, length in lengths.items():
    print(f"{site / name}: {length} pages, {(site / name).stat().st_size / 1e6:.1f} MB")
