"""JupyterLab in the site: JupyterLite as it comes, on the page's own Pyodide."""

import json
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import quote

from ..runtime import ScriptError

HERE = Path(__file__).parent
EXTENSIONS = ["@jupyterlite/pyodide-kernel-extension", "@jupyter-widgets/jupyterlab-manager", "anywidget"]
KERNEL = "@jupyterlite/pyodide-kernel-extension:kernel"
PRELOADED = ["micropip", "comm", "jedi", "ipython"]  # or the kernel would ask a package index for them


def _settings(manifest: dict[str, Any]) -> dict[str, Any]:
    """Its addresses are relative, so that the site works under any path."""
    options: dict[str, Any] = {"packages": [*PRELOADED, "shell"]}
    if library := manifest["packages"].get("stdlib-bytecode"):
        options["stdLibURL"] = f"../python/{library['file']}"
    pyodide = f"./../python/{manifest['folder']}/pyodide.mjs"
    kernel = {"pyodideUrl": pyodide, "disablePyPIFallback": True, "loadPyodideOptions": options}
    config = {"appName": "The P-Lagrangian method", "exposeAppInBrowser": True}
    return {
        "jupyter-lite-schema-version": 0,
        "jupyter-config-data": config | {"litePluginSettings": {KERNEL: kernel}},
    }


def build(site: Path, files: list[Path]) -> None:
    """Write `site/lite`, with these files in it."""
    manifest = json.loads((site / "python" / "manifest.json").read_text("utf-8"))
    installed = Path(sys.prefix, "share", "jupyter", "labextensions")
    with TemporaryDirectory() as scratch:
        shutil.copy(HERE / "overrides.json", scratch)
        for path in [*(HERE / "files").glob("*.*"), *files]:
            Path(scratch, "files").mkdir(exist_ok=True)
            shutil.copy(path, Path(scratch, "files"))
        Path(scratch, "jupyter-lite.json").write_text(json.dumps(_settings(manifest)), "utf-8")
        options = ["--no-sourcemaps", "--ignore-sys-prefix", f"--output-dir={site / 'lite'}"]
        options += [f"--apps={app}" for app in ("lab", "notebooks", "tree")]
        options += [f"--LiteBuildConfig.federated_extensions={installed / name}" for name in EXTENSIONS]
        command = [sys.executable, "-m", "jupyterlite_core", "build", *options]
        if (done := subprocess.run(command, cwd=scratch, capture_output=True, text=True)).returncode:
            raise ScriptError(f"JupyterLite could not be built:\n{done.stderr[-2000:]}")


def add_lite(app: Any, error: Exception | None) -> None:
    """It has the chapters as a reader downloads them, and the pages that they link to."""
    site = Path(app.outdir)
    shutil.rmtree(site / "lite", ignore_errors=True)
    if not (error or app.plad_without_python or app.plad_faults.lines) and app.builder.format == "html":
        sources = [site / "_sources" / app.env.doc2path(page, False) for page in sorted(app.env.found_docs)]
        build(site, sources)


def add_button(app: Any, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """First in a chapter's launch menu, which is made here if there is no Binder or Colab."""
    if app.plad_without_python or context.get("page_source_suffix") != ".ipynb":
        return
    groups = context["header_buttons"]
    if not (menu := next((each for each in groups if each.get("label") == "launch-buttons"), None)):
        menu = {"type": "group", "label": "launch-buttons", "icon": "fas fa-rocket", "buttons": []}
        groups.insert(0, menu | {"tooltip": "Launch interactive content"})
    url = f"{context['pathto']('lite/lab/index.html', True)}?path={quote(Path(page).name)}.ipynb"
    button = {
        "type": "link",
        "text": "JupyterLab",
        "icon": "fas fa-rocket",
        "url": url,
        "label": "lite-button",
    }
    menu["buttons"].insert(0, button | {"tooltip": "Open in JupyterLab, in this browser"})


def setup(app: Any) -> dict[str, bool]:
    app.connect("html-page-context", add_button, priority=700)
    app.connect("build-finished", add_lite, priority=700)
    return {"parallel_read_safe": True}
