"""Run by Pyodide, during the build: import what the chapters use, and leave its bytecode in site-packages."""

import marshal
import py_compile
import site
import sys
from importlib import import_module
from importlib.util import MAGIC_NUMBER
from pathlib import Path
from zipfile import ZipFile

USED = """
anywidget autograd.numpy IPython.display markdown_it matplotlib.backends.backend_agg matplotlib.pyplot
numpy.random pygments.lexers.python scipy.optimize sklearn.datasets sklearn.linear_model sympy tqdm.auto
IPython.core.application IPython.core.completer IPython.core.magics IPython.core.shellapp micropip
"""
UNCHECKED = MAGIC_NUMBER + (1).to_bytes(4, "little") + bytes(8)  # the header of a .pyc that is taken on trust

if __name__ == "__main__":
    for name in USED.split():
        import_module(name)
    files = {str(getattr(module, "__file__", "")) for module in list(sys.modules.values())}
    (packages,), (library,) = site.getsitepackages(), [path for path in sys.path if path.endswith(".zip")]
    for file in files:
        if file.startswith(packages) and file.endswith(".py"):
            py_compile.compile(file, invalidation_mode=py_compile.PycInvalidationMode.UNCHECKED_HASH)
    ZipFile(library).extractall(standard := Path(packages, ".stdlib"))
    for path in list(standard.rglob("*.py")):  # in a zip, the bytecode takes the place of the source
        if (file := f"{library}/{path.relative_to(standard)}") in files:
            path.with_suffix(".pyc").write_bytes(
                UNCHECKED + marshal.dumps(compile(path.read_bytes(), file, "exec"))
            )
            path.unlink()
