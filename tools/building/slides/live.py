"""A live figure on a slide: where it starts, and the links that set it."""

import json
from typing import Any

from bs4 import Tag

from .markup import BadDeck

SET = "set:"  # begins the address of a link that sets the figure


def _spec(figure: Tag) -> dict[str, Any]:
    return dict(json.loads(str(figure.select("script")[0].string)))


def _values(
    spec: dict[str, Any], settings: list[str], ranges: dict[str, tuple[float, float]]
) -> dict[str, float]:
    """The figure's controls and its iteration k can always be set. `ranges` adds to them."""
    ranges = (
        {c["name"]: (c["low"], c["high"]) for c in spec["controls"]} | ranges | {"k": (0, spec["iterations"])}
    )
    stops = spec["stored"]["stops"] | {"k": spec["stops"]} if "stored" in spec else {}
    values = {}
    for setting in settings:
        name, _, number = setting.partition("=")
        if name not in ranges:
            raise BadDeck(f'this figure has no "{name}" to set. It has: {", ".join(ranges)}.')
        low, high = ranges[name]
        try:
            values[name] = value = float(number)
        except ValueError:
            raise BadDeck(f'"{setting}" needs a number, as in {name}={high:g}.') from None
        if not low <= value <= high:
            raise BadDeck(f'"{setting}" is out of range: {name} goes from {low:g} to {high:g}.')
        if name in stops and value not in stops[name]:
            raise BadDeck(f'"{setting}" is not stored in this figure. These are: {stops[name]}.')
    return values


def start_at(figure: Tag, settings: list[str]) -> None:
    """Reset returns to these values too."""
    spec = _spec(figure)
    values = _values(spec, settings, {})
    for control in spec["controls"]:
        control["value"] = values.get(control["name"], control["value"])
    spec["opening"] = int(values.get("k", spec["opening"]))
    payload = json.dumps(spec, separators=(",", ":"), ensure_ascii=False)
    figure.select("script")[0].string = payload.replace("<", "\\u003c")


def later_steps(figure: Tag, said: str) -> list[str]:
    """Addresses for a stepper's updates after the first, unless what the slide has `said` chooses one."""
    spec = _spec(figure)
    if not spec.get("steps") or (choice := f"{spec['controls'][0]['name']}=") in said:
        return []
    return [f"{SET}{choice}{number}" for number in range(2, len(spec["steps"]) + 1)]


def connect(link: Tag, figure: Tag | None) -> None:
    """Turn [words](set:r=0.9,play) into the span that `figures.js` looks for."""
    if figure is None:
        raise BadDeck(f'the link "{link.get_text()}" sets a live figure, but its slide includes none.')
    spec, settings = _spec(figure), str(link["href"]).removeprefix(SET).replace(",", " ").split()
    _values(spec, [each for each in settings if each != "play"], {"panel": (1, len(spec["panels"]))})
    link.name = "span"
    link.attrs = {"data-set": " ".join(settings)}
