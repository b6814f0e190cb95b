"""Puts Python into the built site: Pyodide, the packages that it runs, and the page's scripts."""

from .bundling import bundle
from .errors import ScriptError, Unavailable
from .installing import install
from .licences import script_licence

__all__ = ["ScriptError", "Unavailable", "bundle", "install", "script_licence"]
