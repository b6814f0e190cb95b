"""Putting Python into the site. Pyodide's address is always one on localhost."""

import gzip
import hashlib
import json
import os
import shutil
import socket
import sys
import threading
import time
import zlib
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http.server import ThreadingHTTPServer
from zipfile import ZipFile

import pytest

from tools.building.runtime import ScriptError, Unavailable, bundle, commands, install, node, renew, sources
from tools.building.runtime.fetching import fetch
from tools.building.runtime.installed import read_installed
from tools.building.runtime.packing import pack
from tools.building.runtime.pins import Pin, Pins
from tools.serve import QuietHandler

from ..helpers import ROOT, copy_project, shell

FILES = {"pyodide.mjs": b"the interpreter", "numpy.whl": b"a wheel" * 20_000}
CORE, WHEEL = (Pin(name, len(data), hashlib.sha256(data).hexdigest()) for name, data in FILES.items())
PINS = Pins("1.0", {}, [CORE], {"numpy": WHEEL})
TRIES = 3


def fill(folder, files=FILES):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    return folder


def refusal(function, *arguments):
    with pytest.raises(Unavailable) as caught:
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
    """A project with an empty cache, no PYODIDE and an empty package index. It retries without a pause."""
    monkeypatch.delenv("PYODIDE")
    monkeypatch.delenv("PLAD_TEACH_DOWNLOADS")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))
    monkeypatch.setattr(commands, "PAUSES", [0 for _ in commands.PAUSES])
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


@pytest.fixture
def mirror(root, server, monkeypatch):
    """The same server, named by PYODIDE."""
    monkeypatch.setenv("PYODIDE", server.address + "/v1.0/full")
    return server


def carrier(folder, files=FILES):
    """A small stand-in for the wheel on PyPI."""
    version = sources.CARRIER.partition("==")[2]
    about = f"Name: open-webui\nVersion: {version}\nRequires-Python: <3\nRequires-Dist: absent\n"
    with ZipFile(path := folder / f"open_webui-{version}-py3-none-any.whl", "w") as wheel:
        wheel.writestr(f"open_webui-{version}.dist-info/METADATA", "Metadata-Version: 2.1\n" + about)
        wheel.writestr(f"open_webui-{version}.dist-info/WHEEL", "Wheel-Version: 1.0\n")
        for name, data in {**files, "pandas.whl": b"not ours"}.items():
            wheel.writestr(sources.INSIDE + name, data)
    return path


def test_the_default_is_downloaded_once(root, server):
    assert fetch(root, PINS) == fetch(root, PINS) == FILES
    assert server.asked == list(FILES)


def test_a_mirror_is_used_instead(root, server, monkeypatch):
    server.folder.rename(server.folder.parent.parent / "mirror")
    monkeypatch.setenv("PYODIDE", server.address + "/mirror")
    assert fetch(root, PINS) == FILES


def reply(body, *headers):
    head = "\r\n".join(["HTTP/1.0 200 OK", *headers, "", ""]).encode()
    return lambda request: request.wfile.write(head + body)


def drip(request):
    request.wfile.write(b"HTTP/1.0 200 OK\r\n\r\n")
    with suppress(ConnectionError):
        while True:
            request.wfile.write(b".")
            time.sleep(0.01)


def answer_badly(server, answer, name=WHEEL.file, times=TRIES):
    """The first few requests for one file get this answer."""

    def choose(request):
        is_bad = request.path.endswith(name) and server.asked.count(name) <= times
        (answer if is_bad else QuietHandler.do_GET)(request)

    server.answer = choose


DATA = FILES[WHEEL.file]
CUT = reply(DATA[:100], f"Content-Length: {WHEEL.size}")
FAULTS = {
    "busy": (lambda request: request.send_error(503), "answered 503 Service Unavailable"),
    "missing": (lambda request: request.send_error(404), "answered 404 Not Found"),
    "silent": (lambda request: request.rfile.read(), "timed out"),
    "falls silent": (lambda request: (CUT(request), request.rfile.read()), "timed out"),
    "slow": (drip, "too slow"),
    "hangs up": (lambda request: None, "closed connection"),
    "cut": (CUT, "the connection was cut"),
    "cut in a chunk": (reply(b"ff\r\na wheel", "Transfer-Encoding: chunked"), "the connection was cut"),
    "cut, of no stated length": (reply(DATA[:100]), "cut short"),
    "cut and gzipped": (reply(gzip.compress(DATA)[:100], "Content-Encoding: gzip"), "cut short"),
    "not gzipped after all": (reply(DATA, "Content-Encoding: gzip"), "decompressing"),
    "empty": (reply(b""), "cut short"),
    "longer": (reply(DATA + b" "), "another version"),
    "portal": (reply(b"\xef\xbb\xbf\n<!DOCTYPE html><title>Welcome</title>"), "a web page"),
    "changed": (reply(b"A" + DATA[1:]), "SHA-256"),
}


@pytest.fixture(params=FAULTS)
def fault(request, monkeypatch):
    """A bad answer, and what it is called. Only those that waste time meet a short patience."""
    if request.param in ("silent", "falls silent", "slow"):
        monkeypatch.setattr(sources, "SILENCE", 0.3)
        monkeypatch.setattr(sources, "SLOWEST", float("inf"))
    return FAULTS[request.param]


def test_a_passing_fault_is_tried_again(root, mirror, fault, capsys):
    answer, cause = fault
    answer_badly(mirror, answer, times=1)
    assert fetch(root, PINS) == FILES and cause in capsys.readouterr().out


def test_a_lasting_fault_is_named_and_the_next_build_fetches_only_that_file(root, mirror, fault, tmp_path):
    answer, cause = fault
    answer_badly(mirror, answer)
    carrier(tmp_path)  # a named source is the only one
    message = refusal(fetch, root, PINS)
    assert all(words in message for words in (WHEEL.file, cause, "PYODIDE=pypi"))
    assert ("SHA-256" in message) == (cause == "SHA-256") and not list(root.rglob(WHEEL.file))
    assert mirror.asked.count(WHEEL.file) == TRIES
    mirror.asked.clear()
    mirror.answer = QuietHandler.do_GET
    assert fetch(root, PINS) == FILES and set(mirror.asked) == {WHEEL.file}


@pytest.mark.parametrize("encoding, compress", [("gzip", gzip.compress), ("deflate", zlib.compress)])
def test_a_compressed_reply_is_decoded(root, mirror, encoding, compress):
    answer_badly(mirror, reply(compress(DATA), f"Content-Encoding: {encoding}"))
    assert fetch(root, PINS) == FILES and mirror.asked == list(FILES)


def test_the_package_index_gives_what_the_default_could_not(root, server, tmp_path, capsys):
    answer_badly(server, FAULTS["busy"][0])
    carrier(tmp_path, {WHEEL.file: DATA})
    assert fetch(root, PINS) == FILES and "from the package index instead" in capsys.readouterr().out
    assert fetch(root, PINS) == FILES and server.asked == [CORE.file] + [WHEEL.file] * TRIES


def test_pip_is_run_again_after_a_cut_connection(root, server, monkeypatch):
    wheel = carrier(server.folder)
    answer_badly(server, CUT, wheel.name, times=1)
    monkeypatch.setenv("PYODIDE", "pypi")
    monkeypatch.setenv("PIP_FIND_LINKS", server.address + "/v1.0/full/")
    assert fetch(root, PINS) == FILES and server.asked.count(wheel.name) == 2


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
    assert f"numpy.whl from {copy} is not 140,000 bytes long" in refusal(fetch, root, PINS)
    (copy / "numpy.whl").unlink()
    assert f"Could not read numpy.whl in {copy}" in refusal(fetch, root, PINS)
    shutil.rmtree(copy)
    assert "not a folder" in refusal(fetch, root, PINS)
    monkeypatch.delenv("PYODIDE")
    assert fetch(root, PINS) == FILES


def test_only_our_files_are_taken_from_the_wheel_on_pypi(root, monkeypatch, tmp_path):
    monkeypatch.setenv("PYODIDE", "pypi")
    carrier(tmp_path, FILES | {WHEEL.file: DATA.upper()})
    assert "SHA-256" in refusal(fetch, root, PINS)
    carrier(tmp_path)
    assert fetch(root, PINS) == FILES
    assert [path.name for path in root.rglob("*.whl")] == ["numpy.whl"]


def test_with_no_source_at_all_the_site_loses_its_old_python(root, nowhere):
    site = fill(root / "site", {"python/manifest.json": b"{}", "index.html": b""})
    message = refusal(install, root, site)
    assert all(words in message for words in (f"{nowhere}pyodide.mjs", "open-webui", "PYODIDE=folder"))
    assert os.listdir(site) == ["index.html"]


def test_without_npms_registry_there_is_no_bundle(root, monkeypatch, nowhere, capsys):
    monkeypatch.setenv("npm_config_registry", nowhere)
    monkeypatch.setenv("npm_config_cache", str(root / "npm"))
    monkeypatch.setenv("npm_config_noproxy", "127.0.0.1")
    monkeypatch.setattr(commands, "PAUSES", [0])
    message = refusal(bundle, root, root / "a.js")
    assert "Could not install the page's libraries" in message and "PYODIDE" not in message
    assert capsys.readouterr().out.count("Fetching the editor") == 2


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
    worker = b"export const start = () => 6 * 7;"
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
    assert found.pop(f"{manifest['folder']}/pyodide-lock.json")
    assert found == sizes and len(manifest["core"]) == 4
    assert all(set(package["depends"]) <= packages.keys() for package in packages.values())
    for name in ("numpy", "matplotlib", "scipy", "ipython"):
        (bytecode,) = [packages[each] for each in packages[name]["depends"] if each == f"{name}-bytecode"]
        assert any(
            path.endswith("/__init__.cpython-314.pyc")
            for path in ZipFile(folder / bytecode["file"]).namelist()
        )
    imports = [name for package in packages.values() for name in package["imports"]]
    assert len(imports) == len(set(imports)) and "pandas" not in imports
    assert {"sklearn", "sympy", "matplotlib", "IPython", "anywidget", "kernel", "plad_teach"} <= set(imports)

    assert shell(node.node(), folder / "cells.js").startswith("p{color:red} 3.")
    assert "export{" in (folder / "worker.js").read_text()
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
    assert changed == {"plad_teach", "pyodide", "manifest.json"}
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
