"""The two ways for Python in the page to be missing: through the surroundings, or through our own fault."""

WAYS_OUT = (
    "To take Pyodide from elsewhere, give make PYODIDE=folder, naming a copy of its distribution, "
    "or PYODIDE=pypi, which finds one on the package index."
)


class Unavailable(Exception):
    """Something could not be fetched, or is not what was pinned. The book can be built without it."""

    def __str__(self) -> str:
        return f"{self.args[0]}\n{WAYS_OUT}"


class ScriptError(Exception):
    """One of the project's own scripts does not compile."""
