"""What pins.json says of Pyodide's files."""

import hashlib
import json
from dataclasses import dataclass, field
from pathlib import Path

FILE = Path(__file__).with_name("pins.json")


@dataclass(frozen=True)
class Pin:
    file: str
    size: int
    sha256: str
    imports: list[str] = field(default_factory=list)
    depends: list[str] = field(default_factory=list)

    def fits(self, data: bytes) -> bool:
        return hashlib.sha256(data).hexdigest() == self.sha256


@dataclass(frozen=True)
class Pins:
    version: str
    info: dict[str, str]
    core: list[Pin]
    packages: dict[str, Pin]

    @property
    def folder(self) -> str:
        return f"pyodide-{self.version}"

    @property
    def files(self) -> list[Pin]:
        return [*self.core, *self.packages.values()]


def read_pins() -> Pins:
    pins = json.loads(FILE.read_text("utf-8"))
    packages = {name: Pin(**pin) for name, pin in pins["packages"].items()}
    return Pins(pins["version"], pins["info"], [Pin(**pin) for pin in pins["core"]], packages)
