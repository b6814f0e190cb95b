"""Read the pure-Python part of a distribution that is installed in this environment."""

import csv
import hashlib
import re
from base64 import urlsafe_b64encode
from importlib import metadata
from pathlib import Path

from .cache import contents
from .errors import Unavailable

LEFT_OUT = re.compile(
    r"^\.\./|(^|/)(tests|labextension|nbextension|django-stubs|typeshed/stubs)/|\.(pyc|so|pyd|js|1|sh)$"
    r"|\.dist-info/(?!METADATA$|entry_points)"
)
LICENCE = re.compile(r"\.dist-info/(licenses/|LICEN[CS]E|COPYING)")


def _damaged(name: str, fault: str) -> Unavailable:
    return Unavailable(f"The page needs {name}, but {fault}. Remove .venv, and make installs it afresh.")


def _fits(data: bytes, recorded: str) -> bool:
    algorithm, _, digest = recorded.partition("=")
    return urlsafe_b64encode(hashlib.new(algorithm, data).digest()).decode().rstrip("=") == digest


def read_installed(name: str) -> tuple[dict[str, bytes], str]:
    """The files that the page needs, each checked against the RECORD, and the licence."""
    try:
        distribution = metadata.distribution(name)
    except metadata.PackageNotFoundError:
        raise _damaged(name, "it is not installed") from None
    if not (record := distribution.read_text("RECORD")):
        raise _damaged(name, "it has no RECORD of its files")
    files, licences = {}, []
    for path, recorded, _ in sorted(filter(None, csv.reader(record.splitlines()))):
        if LEFT_OUT.search(path) and not LICENCE.search(path):
            continue
        data = contents(Path(str(distribution.locate_file(path))))
        if data is None or not recorded or not _fits(data, recorded):
            raise _damaged(name, f"{path} is not as it was installed")
        if LICENCE.search(path):
            licences.append(data.decode(errors="replace"))
        else:
            files[path] = data
    return files, "\n".join(licences)
