"""`make pdf`: the built site, printed by Chromium as `book.pdf` and `sheet.pdf`.

`pages` reads the site. `book` joins its pages, `answers` moves the hints and solutions to the back, and
`sheet` picks the pieces of the summary. `press` prints, and `offering` links the site to the result.
"""


class PrintError(Exception):
    """Why there is no PDF, and what to do about it."""
