"""Join a script with what it imports."""

import os
import subprocess
import sys
from pathlib import Path
from typing import Literal

from .errors import ScriptError
from .node import node, node_modules

OPTIONS = "--bundle --minify --target=es2022 --loader:.css=text --log-level=warning"


def bundle(root: Path, entry: Path, form: Literal["iife", "esm"] = "iife") -> bytes:
    """One minified file: a classic script, or a module. It can import what package.json lists."""
    with node_modules(root) as modules:
        esbuild = [node(), str(modules / "esbuild" / "bin" / "esbuild")]
        command = [*esbuild, str(entry.absolute()), f"--format={form}", *OPTIONS.split()]
        done = subprocess.run(
            command, cwd=root, env=os.environ | {"NODE_PATH": str(modules)}, capture_output=True
        )
    said = done.stderr.decode(errors="replace").partition("\nnode:child_process")[0]  # less Node's traceback
    if done.returncode:
        raise ScriptError(f"{entry.name} does not compile:\n{said.strip()}")
    sys.stderr.write(said)
    return done.stdout
