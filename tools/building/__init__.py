"""Building the book. Read `sphinx_book` first, the Sphinx extension that calls the rest.

`execution` runs the chapters, and `figures` places their pictures. `statements` boxes the lemmas, and
`citations` links to them.
"""
