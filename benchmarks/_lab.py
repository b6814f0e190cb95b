"""A JupyterLab of our own, on one small notebook, for a browser to drive. The tests use it too."""

import json
import os
import secrets
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import nbformat
from playwright.sync_api import Page

KERNEL = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"


@contextmanager
def jupyterlab(folder: Path, code: str) -> Iterator[str]:
    """The address of a notebook whose one cell is `code`, with no settings of the user's."""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, folder / "figure.ipynb")
    names = ("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR")
    env = os.environ | {name: str(folder / name) for name in names}
    token = secrets.token_hex()
    command = [
        sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1",
        "--expose-app-in-browser", "--Application.log_level=ERROR", f"--IdentityProvider.token={token}",
        "--LabApp.news_url=", "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]  # fmt: skip
    with subprocess.Popen(command, cwd=folder, env=env) as server:
        try:
            for _ in range(120):
                time.sleep(0.5)
                if started := list(folder.glob("JUPYTER_RUNTIME_DIR/jpserver-*.json")):
                    break
            time.sleep(1)
            yield f"{json.loads(started[0].read_text())['url']}lab/tree/figure.ipynb?token={token}"
        finally:
            server.terminate()


def run_all_cells(page: Page) -> None:
    """Run the notebook, and wait for its first explorer."""
    page.set_default_timeout(120_000)
    page.wait_for_function(f"{KERNEL}?.status === 'idle'")
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => null)")
    page.wait_for_selector(".plad-explorer[data-controls]")


def in_kernel(page: Page, expression: str) -> Any:
    """The value of a Python expression in the notebook's kernel, by way of JSON."""
    ask = f"""async (code) => {{
      const future = {KERNEL}.requestExecute({{ code }});
      let printed = "";
      future.onIOPub = ({{ content }}) => void (printed += content.text ?? content.evalue ?? "");
      await future.done;
      return printed;
    }}"""
    return json.loads(page.evaluate(ask, f"import json; print(json.dumps(({expression})))"))
