"""Putting Python into the site. Pyodide's address is always one on localhost."""

import hashlib
import json
import os
import shutil
import socket
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http.server import ThreadingHTTPServer
from zipfile import ZipFile

import pytest

from tools.building.runtime import ScriptError, Unavailable, bundle, install, node, renew, sources
from tools.building.runtime.fetching import fetch
from tools.building.runtime.installed import read_installed
from tools.building.runtime.packing import pack
from tools.building.runtime.pins import Pin, Pins
from tools.serve import QuietHandler

from ..helpers import ROOT, copy_project, shell

FILES = {"pyodide.mjs": b"the interpreter", "numpy.whl": b"a wheel" * 20_000}
CORE, WHEEL = (Pin(name, len(data), hashlib.sha256(data).hexdigest()) for name, data in FILES.items())
PINS = Pins("1.0", {}, [CORE], {"numpy": WHEEL})


def fill(folder, files=FILES):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    return folder


def refusal(function, *arguments):
    with pytest.raises(Unavailable, match="PYODIDE=folder.*PYODIDE=pypi") as caught:
        function(*arguments)
    return str(caught.value)


@pytest.fixture(autouse=True)
def nowhere(monkeypatch):
    """An address that refuses connections. It stands for Pyodide's own."""
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"http://127.0.0.1:{closed.getsockname()[1]}/"
        monkeypatch.setattr(sources, "OFFICIAL", address)
        monkeypatch.setenv("no_proxy", f"127.0.0.1,{os.environ.get('no_proxy', '')}")
        yield address


@pytest.fixture
def root(tmp_path, monkeypatch):
    """A project with an empty cache, and no PYODIDE."""
    monkeypatch.delenv("PYODIDE")
    monkeypatch.delenv("PLAD_TEACH_DOWNLOADS")
    (tmp_path / "root").mkdir()
    return tmp_path / "root"


@pytest.fixture
def server(tmp_path, monkeypatch):
    """Pyodide's own distribution. It notes in `asked` what it is asked for, and can be given an `answer`."""

    class Handler(QuietHandler):
        def __init__(self, *arguments):
            super().__init__(*arguments, directory=str(tmp_path / "served"))

        def do_GET(self):
            server.asked.append(self.path.rpartition("/")[2])
            server.answer(self)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.answer = [], QuietHandler.do_GET
        server.folder = fill(tmp_path / "served/v1.0/full")
        server.address = f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setattr(sources, "OFFICIAL", server.address + "/v{version}/full/")
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def test_the_default_is_downloaded_once(root, server):
    assert fetch(root, PINS) == fetch(root, PINS) == FILES
    assert server.asked == list(FILES)


def test_a_mirror_is_used_instead(root, server, monkeypatch):
    server.folder.rename(server.folder.parent.parent / "mirror")
    monkeypatch.setenv("PYODIDE", server.address + "/mirror")
    assert fetch(root, PINS) == FILES


@pytest.mark.parametrize("data", [b"A" + FILES["numpy.whl"][1:], FILES["numpy.whl"] + b" ", b""], ids=len)
def test_a_changed_file_is_refused_and_not_kept(root, server, data):
    fill(server.folder, {"numpy.whl": data})
    assert "SHA-256" in refusal(fetch, root, PINS)
    assert not list(root.rglob("numpy.whl"))


def test_a_missing_file_is_named_and_a_retry_fetches_only_that(root, server):
    (server.folder / "numpy.whl").unlink()
    assert "numpy.whl: HTTP Error 404" in refusal(fetch, root, PINS)
    fill(server.folder)
    assert fetch(root, PINS) == FILES and server.asked == [*FILES, "numpy.whl"]


def test_a_damaged_cache_heals(root, server):
    fetch(root, PINS)
    fill(root / ".downloads/pyodide-1.0", {"pyodide.mjs": b"the Interpreter"})
    assert fetch(root, PINS) == fetch(root, PINS) == FILES
    assert server.asked == [*FILES, "pyodide.mjs"]


def test_two_builds_at_once_share_a_named_cache_and_one_download(root, server, monkeypatch, tmp_path):
    monkeypatch.setenv("PLAD_TEACH_DOWNLOADS", str(tmp_path / "shared"))
    server.answer = lambda request: (time.sleep(0.2), QuietHandler.do_GET(request))
    with ThreadPoolExecutor() as pool:
        assert list(pool.map(fetch, [root, tmp_path / "other"], [PINS, PINS])) == [FILES, FILES]
    assert server.asked == list(FILES) and not any(root.iterdir())


def test_a_cache_that_cannot_be_written_is_named(root):
    (root / ".downloads").touch()
    assert "PLAD_TEACH_DOWNLOADS" in refusal(fetch, root, PINS)


def drip(request):
    request.wfile.write(b"HTTP/1.0 200 OK\r\n\r\n")
    with suppress(ConnectionError):
        for _ in range(30):
            request.wfile.write(b".")
            time.sleep(0.1)


@pytest.mark.parametrize("answer, cause", [(lambda _: time.sleep(3), "timed out"), (drip, "too slow")])
def test_a_hung_server_is_given_up(root, server, monkeypatch, answer, cause):
    monkeypatch.setattr(sources, "TIMEOUT", 0.6)
    server.answer = answer
    assert cause in refusal(fetch, root, PINS) and len(server.asked) == 1


@pytest.mark.parametrize("named", ["{home}/my copy", "~/my copy", "../my copy"])
@pytest.mark.parametrize("inside", ["", "full", "pyodide"])
def test_a_folder_is_found(root, monkeypatch, tmp_path, named, inside):
    fill(tmp_path / "my copy" / inside)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("PYODIDE", named.format(home=tmp_path))
    assert fetch(root, PINS) == FILES


def test_a_folder_fills_the_cache_and_is_never_hidden_by_it(root, monkeypatch):
    copy = fill(root / "copy")
    monkeypatch.setenv("PYODIDE", "copy")
    fetch(root, PINS)
    fill(copy, {"numpy.whl": b"another"})
    assert "numpy.whl from copy is not that of Pyodide 1.0" in refusal(fetch, root, PINS)
    (copy / "numpy.whl").unlink()
    assert f"Could not read numpy.whl in {copy}" in refusal(fetch, root, PINS)
    shutil.rmtree(copy)
    assert "not a folder" in refusal(fetch, root, PINS)
    monkeypatch.delenv("PYODIDE")
    assert fetch(root, PINS) == FILES


def test_only_our_files_are_taken_from_the_wheel_on_pypi(root, monkeypatch, tmp_path):
    settings = {"PYODIDE": "pypi", "PIP_NO_INDEX": "1", "PIP_FIND_LINKS": str(tmp_path)}
    for name, value in settings.items():
        monkeypatch.setenv(name, value)
    assert "Could not download open-webui" in refusal(fetch, root, PINS)

    version = sources.CARRIER.partition("==")[2]
    about = f"Name: open-webui\nVersion: {version}\nRequires-Python: <3\nRequires-Dist: absent\n"
    with ZipFile(tmp_path / f"open_webui-{version}-py3-none-any.whl", "w") as wheel:
        wheel.writestr(f"open_webui-{version}.dist-info/METADATA", "Metadata-Version: 2.1\n" + about)
        wheel.writestr(f"open_webui-{version}.dist-info/WHEEL", "Wheel-Version: 1.0\n")
        for name, data in {**FILES, "pandas.whl": b"not ours"}.items():
            wheel.writestr(sources.INSIDE + name, data)
    assert fetch(root, PINS) == FILES
    assert [path.name for path in root.rglob("*.whl")] == ["numpy.whl"]


def test_with_no_source_at_all_the_site_loses_its_old_python(root, nowhere):
    site = fill(root / "site", {"python/manifest.json": b"{}", "index.html": b""})
    assert f"Could not download {nowhere}pyodide.mjs" in refusal(install, root, site)
    assert os.listdir(site) == ["index.html"]


def test_without_npms_registry_there_is_no_bundle(root, monkeypatch, nowhere):
    monkeypatch.setenv("npm_config_registry", nowhere)
    monkeypatch.setenv("npm_config_cache", str(root / "npm"))
    monkeypatch.setenv("npm_config_noproxy", "127.0.0.1")
    assert "Could not install the page's libraries" in refusal(bundle, root, root / "a.js")


def test_npms_lock_has_every_digest_and_no_host():
    libraries = json.loads(node.LISTS[1].read_text("utf-8"))["packages"]
    assert all("integrity" in entry and "resolved" not in entry for name, entry in libraries.items() if name)


def test_renewing_follows_the_lock_and_measures_the_wheels(root, monkeypatch):
    entry = {"file_name": WHEEL.file, "sha256": WHEEL.sha256, "imports": ["a"], "depends": []}
    lock = {"info": {"arch": "wasm32"}, "packages": {"a": entry | {"depends": ["b"]}, "b": entry, "c": entry}}
    lists = {"package.json": b'{"version": "1.0"}', "pyodide-lock.json": json.dumps(lock).encode()}
    fill(root, FILES | lists)
    monkeypatch.setenv("PYODIDE", ".")
    monkeypatch.setattr(renew, "CORE", [CORE.file])
    monkeypatch.setattr(renew, "WANTED", ["a"])
    pins = renew.official_pins(root, root)
    assert (pins.version, pins.info, pins.core) == ("1.0", lock["info"], [CORE])
    assert {name: pin.size for name, pin in pins.packages.items()} == {"a": WHEEL.size, "b": WHEEL.size}


@pytest.mark.parametrize("damage", [os.unlink, lambda path: path.write_text("y = 1")])
def test_an_installed_file_must_match_its_record(tmp_path, monkeypatch, damage):
    digest = "j_Q23vFFEoVZmhsa1wgASTuNyv3ikS4aODRWMwVOTCY"
    record = f"toy.py,sha256={digest},5\ntoy.so,sha256=x,1\ntoy-1.dist-info/RECORD,,\n"
    fill(tmp_path, {"toy.py": b"x = 1", "toy-1.dist-info/RECORD": record.encode()})
    monkeypatch.syspath_prepend(tmp_path)
    assert read_installed("toy")[0] == {"toy.py": b"x = 1"}
    damage(tmp_path / "toy.py")
    assert "toy.py is not as it was installed" in refusal(read_installed, "toy")


@pytest.fixture
def project(tmp_path):
    """A copy of the project with small scripts. It shares the real downloads."""
    cells = b'import purify from "dompurify"; import style from "./a.css"; console.log(style, purify.version)'
    worker = b'export const start = () => import("./somewhere/pyodide.mjs");'
    page = {"page/cells.js": cells, "page/a.css": b"p{color:red}", "page/worker.js": worker}
    root = copy_project(tmp_path / "project")
    fill(root / "tools/building", page | {"kernel/__init__.py": b""})
    return root


def dates(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


@pytest.mark.slow
def test_the_manifest_describes_the_folder(project, tmp_path):
    install(project, tmp_path)
    folder = tmp_path / "python"
    manifest = json.loads((folder / "manifest.json").read_text())
    packages = manifest["packages"]
    sizes = {f"{manifest['folder']}/{name}": size for name, size in manifest["core"].items()}
    sizes |= {package["file"]: package["size"] for package in packages.values()}
    found = {path.relative_to(folder).as_posix(): path.stat().st_size for path in folder.glob("*/*")}
    assert found == sizes and len(manifest["core"]) == 4
    assert all(set(package["depends"]) <= packages.keys() for package in packages.values())
    imports = [name for package in packages.values() for name in package["imports"]]
    assert len(imports) == len(set(imports)) and "pandas" not in imports
    assert {"sklearn", "sympy", "matplotlib", "IPython", "anywidget", "kernel", "plad_teach"} <= set(imports)

    assert shell(node.node(), folder / "cells.js").startswith("p{color:red} 3.")
    assert 'import("./somewhere/pyodide.mjs")' in (folder / "worker.js").read_text()
    licences = (folder / "licenses.txt").read_text("utf-8")
    assert all(owner in licences for owner in ("Marijn Haverbeke", "Georg Brandl", "Mozilla Public"))


@pytest.mark.slow
def test_a_rerun_rewrites_only_what_changed(project, tmp_path):
    install(project, tmp_path)
    before = dates(tmp_path / "python")
    os.utime(project / "plad_teach/__init__.py", (1e9, 1e9))
    install(project, tmp_path)
    assert dates(tmp_path / "python") == before
    (project / "plad_teach/new.css").write_text("p{}")
    install(project, tmp_path)
    changed = {path.name.split("-")[0] for path, _ in dates(tmp_path / "python").items() - before.items()}
    assert changed == {"plad_teach", "manifest.json"}
    (ours,) = tmp_path.glob("python/packages/plad_teach-*")
    assert ours not in before and ZipFile(ours).read("plad_teach/new.css") == b"p{}"


@pytest.mark.slow
def test_a_fault_in_our_script_is_not_passed_over(project, tmp_path):
    (project / "tools/building/page/worker.js").write_text("\nconst = 1;")
    with pytest.raises(ScriptError, match="page/worker.js:2") as caught:
        install(project, tmp_path)
    assert not isinstance(caught.value, Unavailable) and "node:" not in str(caught.value)


@pytest.mark.slow
def test_a_damaged_library_is_installed_again(root):
    (root / "a.js").write_text('import "dompurify";')
    good = bundle(root, root / "a.js")
    for path in (root / ".downloads/npm/node_modules/dompurify/dist").glob("*js"):
        path.write_text("")
    assert bundle(root, root / "a.js") == good


@pytest.mark.parametrize(
    "name, modules",
    [("tqdm", "tqdm.auto"), ("markdown", "markdown_it, pygments.lexers"), ("ipython", "IPython.display"),
     ("widgets", "ipywidgets, anywidget")],
)  # fmt: skip
def test_a_zip_imports_with_only_what_it_depends_on(tmp_path, name, modules):
    packages, waiting = {package.name: package for package in pack(ROOT)}, [name]
    for each in waiting:
        waiting += packages[each].depends
        (tmp_path / "a.zip").write_bytes(packages[each].data)
        shutil.unpack_archive(tmp_path / "a.zip", tmp_path)
    shell(sys.executable, "-S", "-E", "-B", "-c", f"import {modules}", cwd=tmp_path)
    unwanted = [path for path in tmp_path.rglob("*") if path.suffix in (".so", ".pyc", ".js")]
    assert not unwanted and not list(tmp_path.rglob("tests")) and list(tmp_path.glob("*/METADATA"))
