"""The two ways for Python in the page to be missing: through the surroundings, or through our own fault."""


class Unavailable(Exception):
    """Something could not be fetched, or is not what was pinned. The book can be built without it."""


class ScriptError(Exception):
    """One of the project's own scripts does not compile."""
