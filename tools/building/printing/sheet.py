"""The summary sheet. Each piece is lifted from the page that teaches it."""

from copy import copy
from html import escape
from typing import Any, get_args

from plad_teach.runs.result import Status

from . import PrintError
from .pages import Page, html

UPDATES = 5
# In LaTeX, with each backslash doubled for CSS. Each comes after those that its meaning uses.
SYMBOLS = ("P_X", r"\\eta", "S", r"\\hat z", "R", r"\\hat\\lambda", "A", "L_p", "C")


def pick(pages: list[Page], name: str, selector: str, what: str, count: int = 1) -> list[Any]:
    """What the selector finds in that page, which must be this many."""
    found = [node for page in pages if page.name == name for node in page.body.select(selector)]
    if len(found) != count:
        raise PrintError(
            f"The sheet takes {what} from book/{name}, where {selector} now finds {len(found)}. "
            "Restore it, or say where it went in tools/building/printing/sheet.py."
        )
    return found


def under(anchor: str) -> str:
    return f'[id$="--{anchor}"]'


def updates(pages: list[Page]) -> list[Any]:
    selector = f"{under('the-five-updates')} > section > h3:has(+ .plad-equation)"
    return [
        html(f'<div class="plad-update"><p>{title.decode_contents()}</p>{title.find_next_sibling()}</div>')
        for title in pick(pages, "03_algorithm", selector, "the five updates", UPDATES)
    ]


def statuses(pages: list[Page]) -> list[Any]:
    selector = f"{under('how-to-read-the-status')} table.table"
    tables = pick(pages, "11_own_problem", selector, "what to do about each status")
    listed = {cell.get_text() for cell in tables[0].select("td:first-child")}
    if missing := sorted(set(get_args(Status)) - listed):
        raise PrintError(f"Add {', '.join(missing)} to the table of statuses in book/11_own_problem.")
    return tables


def verdicts(pages: list[Page]) -> list[Any]:
    """The tables without their column of functions, and with the page at which each claim is settled."""
    tables = [copy(table) for table in pick(pages, "claims", "table", "the verdicts", 2)]
    for row in (row for table in tables for row in table("tr")):
        last = row(["th", "td"])[-1]
        last.clear()
        link = row.select_one("td a[href^='#']")
        last.append(html(f'<span data-page-of="{link["href"][1:]}"></span>') if link else "Page")
    return tables


def symbols(pages: list[Page]) -> list[Any]:
    """The entries in the notation for the letters that the verdicts use and the sheet does not define."""
    entries = []
    for symbol in SYMBOLS:
        selector = f'td:first-child:-soup-contains("\\\\({symbol}\\\\)")'
        cell = pick(pages, "notation", selector, "a symbol")[0]
        entries.append(f"{cell.p.decode_contents()}: {cell.find_next_sibling().p.decode_contents()}.")
    return [html(f'<p class="plad-symbols"><span>{"</span> <span>".join(entries)}</span></p>')]


def sections(pages: list[Page]) -> dict[str, list[Any]]:
    paper, beyond = verdicts(pages)
    box, residuals = under("statement-assumptions"), f"{under('when-to-stop')} > div.math"
    rules = f"{under('what-to-remember')} li:is(:nth-child(1), :nth-child(3)) > p"
    return {
        "The problem and its P-Lagrangian": [
            *pick(pages, "00_welcome", f"{under('what-the-book-is-about')} > div.math", "the problem"),
            *pick(pages, "02_derivation", under("equation-2-1"), "the P-Lagrangian"),
            *pick(pages, "02_derivation", under("equation-2-2"), "the definition of ρ"),
        ],
        "The five updates": updates(pages),
        "When to stop": pick(pages, "03_algorithm", f"{residuals}, {residuals} + p", "the rule", 2),
        "What to do about each status": statuses(pages),
        "The assumptions": pick(pages, "08_descent", f"p:has(+ {box}), {box}", "the assumptions", 2),
        "The paper’s claims": [paper],
        "What is true": pick(pages, "09_guarantee", under("statement-theorem-2-corrected"), "Theorem 2"),
        "Past the paper": [beyond],
        "Inequalities g(x) ≤ 0, with multipliers ν": pick(pages, "16_inequalities", rules, "their rules", 2),
        "Symbols": symbols(pages),
    }


def sheet_body(pages: list[Page], title: str) -> str:
    """Its links become text, and its page numbers are those of the book."""
    parts = [
        f"<section><h2>{heading}</h2>{''.join(map(str, pieces))}</section>"
        for heading, pieces in sections(pages).items()
    ]
    note = "<p>The numbers of equations and pages are those of the book.</p>"
    sheet = html(f'<article class="plad-sheet"><h1>{escape(title)}</h1>{note}{"".join(parts)}</article>')
    for link in sheet("a"):
        link.unwrap()
    return str(sheet)
