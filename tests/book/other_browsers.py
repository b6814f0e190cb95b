"""Firefox and WebKit as Debian packs them, which Playwright cannot drive.

Both take WebDriver's commands: Firefox over its Marionette socket, and WebKit over HTTP. Each is started by
a context manager that gives `send(command, **parameters)`. Every host but 127.0.0.1 lies behind a proxy at
`dead_port`, where nothing answers.
"""

import json
import os
import shutil
import signal
import socket
import subprocess
import time
from contextlib import contextmanager, suppress

import pytest
import requests

PATIENCE = 300  # seconds
WIDTH, HEIGHT = 1280, 900
FIREFOX_SETTINGS = {
    "network.dns.disabled": True,
    "network.trr.mode": 5,  # nor DNS over HTTPS
    "network.proxy.type": 1,
    "network.proxy.failover_direct": False,
    "network.proxy.allow_bypass": False,
    "network.proxy.allow_hijacking_localhost": True,
    **{f"network.proxy.{name}": "127.0.0.1" for name in ("http", "ssl", "no_proxies_on")},
}
ROUTES = {"Navigate": "url", "ExecuteScript": "execute/sync", "PerformActions": "actions"}


def wait_for(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Waited in vain for {what}."
        time.sleep(0.1)
    return value


def _program(name, package):
    if not (path := shutil.which(name)):
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up(f"{name} is missing, so this browser was not tested. Debian has it in {package}.")
    return path


def _free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


@contextmanager
def _listening(command, port, home, **settings):
    """Runs the command until the end of the block, which begins when it listens on this port."""

    def listens():
        assert process.poll() is None, f"{command} ended."
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    settings |= {"PATH": os.environ["PATH"], "HOME": str(home), "TMPDIR": str(home)}
    with subprocess.Popen(command, env=settings, process_group=0) as process:
        try:
            wait_for(listens, command)
            yield
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGTERM)


@contextmanager
def firefox(home, dead_port):
    def receive():
        length = b"".join(iter(lambda: stream.read(1).strip(b":"), b""))
        return json.loads(stream.read(int(length)))

    def send(command, **parameters):
        message = json.dumps([0, 0, f"WebDriver:{command}", parameters]).encode()
        connection.sendall(b"%d:%s" % (len(message), message))
        *_, error, reply = receive()
        assert not error, error
        return reply.get("value")

    program, port = _program("firefox-esr", "firefox-esr"), _free_port()
    proxies = {"network.proxy.http_port": dead_port, "network.proxy.ssl_port": dead_port}
    settings = FIREFOX_SETTINGS | proxies | {"marionette.port": port}
    lines = [f'user_pref("{name}", {json.dumps(value)});' for name, value in settings.items()]
    (home / "user.js").write_text("\n".join(lines))
    command = [program, "--headless", "--marionette", "--no-remote", "--profile", home]
    with (
        _listening(command, port, home),
        socket.create_connection(("127.0.0.1", port), PATIENCE) as connection,
        connection.makefile("rb") as stream,
    ):
        receive()  # its greeting
        send("NewSession")
        send("SetWindowRect", width=WIDTH, height=HEIGHT)
        yield send


@contextmanager
def webkit(home, dead_port):
    def post(path, **parameters):
        reply = http.post(f"http://127.0.0.1:{port}/{path}", json=parameters, timeout=PATIENCE)
        assert reply.ok, reply.text
        return reply.json()["value"]

    port, proxy = _free_port(), f"127.0.0.1:{dead_port}"
    command = [
        *(_program("xvfb-run", "xvfb"), "--auto-servernum", f"--server-args=-screen 0 {WIDTH}x{HEIGHT}x24"),
        *(_program("WebKitWebDriver", "webkit2gtk-driver"), f"--port={port}"),
    ]
    proxies = {"proxyType": "manual", "httpProxy": proxy, "sslProxy": proxy, "noProxy": ["127.0.0.1"]}
    no_desktop = {"WEBKIT_DISABLE_COMPOSITING_MODE": "1", "DBUS_SESSION_BUS_ADDRESS": "disabled:"}
    with _listening(command, port, home, **no_desktop), requests.Session() as http:
        http.trust_env = False  # no proxy between us and the driver
        session = "session/" + post("session", capabilities={"alwaysMatch": {"proxy": proxies}})["sessionId"]
        post(f"{session}/window/rect", width=WIDTH, height=HEIGHT)
        yield lambda command, **parameters: post(f"{session}/{ROUTES[command]}", **parameters)
