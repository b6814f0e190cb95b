"""Formulas in a teacher's comment."""

from html import escape

import pytest
from bs4 import BeautifulSoup

from tools.marking.typeset import ATTRIBUTES, TAGS, typeset


def parsed(comment):
    return BeautifulSoup(typeset(comment), "html.parser")


@pytest.mark.parametrize(
    ("form", "display"),
    [
        ("${}$", "inline"),
        ("$ {} $", "inline"),
        (r"\({}\)", "inline"),
        ("$$\n{}\n$$", "block"),
        (r"\[{}\]", "block"),
    ],
)
def test_each_delimiter(form, display):
    page = parsed("It costs $5, and " + form.format(r"\lambda^*") + " is <b>.")
    assert page.math["display"] == display and page.msup.mi.text == "λ"
    assert page.contents[0] == "It costs $5, and " and page.contents[2] == " is <b>."


@pytest.mark.parametrize(
    "latex",
    [
        "a<b", "2x", r"\|x_k - x^*\| \le \frac{1}{2}", r"\nabla f(x)^\top d", r"x \in \mathbb{R}^n", "f'(x)",
        r"\sum_{k=0}^\infty \delta_k", r"\min_{x} f", r"\operatorname{prox}_g", r"\left\{ x \right.",
        r"\begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix}",
        r"\begin{aligned} a &= b \\[2pt] c &= d \end{aligned}",
        r"\hat\lambda", r"\sqrt[3]{x}", r"\text{costs \$5}", r"\binom{n}{k}", r"\underbrace{a+b}_{c}",
        r"\lim_{k\to\infty} x_k", r"\overset{!}{=}", r"\mathbf{x}^2", r"\big(x\big)^2", r"\left(x\right)^2",
        r"\begin{pmatrix} 1 \\ 2 \end{pmatrix}^\top", r"\binom{n}{k}^2", r"\dfrac12^2", r"A \setminus B",
    ],
)  # fmt: skip
def test_common_formulas(latex):
    assert len(parsed(f"${latex}$ and \\[{latex}\\]").find_all("math")) == 2


@pytest.mark.parametrize(
    "text",
    [
        "costs $5 and $6", "$5-$6", "5$ or 6$", "$ 5 and $ 6", "$", "$$",
        "$$ $$", "a < b & c", r"C:\new", "\\",
        r"$\frac{1}$", "$x^$", "${x$", "$x}$", r"$\nosuch x$", r"$\left( x$", r"\(x",
        "$a_b_c$", "&#x3C;",
    ],
)  # fmt: skip
def test_the_rest_stays_text(text):
    assert typeset(text) == escape(text)


def test_an_escaped_dollar_is_a_dollar():
    assert typeset(r"\$x\$") == "$x$"


@pytest.mark.parametrize(
    "latex",
    [
        r"\text{<script>alert(1)</script>}", r"\text{&#x3C;img src=x&#x3E;}", r"\href{http://a.invalid}{x}",
        r"\style{background:url(x)}{x}", r"\class{a}{x}", r'\color{red" onclick="x}{y}', r'\hspace{1"><a>}',
        r"\unicode{3C}b\unicode{3E}", r"\unicode{<b>}", r"\operatorname{<a>}", "a<b>c", r"\tag{</math><a>}",
    ],
)  # fmt: skip
def test_a_formula_brings_no_markup_of_its_own(latex):
    for element in parsed(f"${latex}$").find_all():
        assert element.name in TAGS and element.attrs.keys() <= ATTRIBUTES


def test_no_address_is_written():
    assert "http" not in typeset(r"$\lambda^*$ and $\href{http://a.invalid}{x}$")
