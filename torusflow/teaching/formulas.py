"""Formulas in a lesson: TeX between dollar signs becomes MathML, which browsers draw with no script."""

import html
import re
from collections.abc import Sequence
from typing import Any
from xml.etree.ElementTree import Element

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token

# Spaces just inside the signs, or a digit after them, mean money: "$5 or $10" is no formula.
_FORMULA = re.compile(r"\$\$([^$]{1,2000})\$\$|\$(?!\s)([^$]{1,2000})(?<![\s\\])\$(?!\d)")
# Macros can double a formula's size at each level.
_DEFINITION = re.compile(r"\\(?:def|newcommand|newenvironment|DeclareMathOperator)")
# MathML can also hold links and styles, which stay out.
_ATTRIBUTES = frozenset(
    ("accent", "accentunder", "columnalign", "depth", "display", "displaystyle", "fence", "form", "height")
) | {"linethickness", "lspace", "mathvariant", "maxsize", "minsize", "rspace", "stretchy", "width"}


def allow_formulas(markdown: MarkdownIt) -> None:
    markdown.inline.ruler.before("escape", "formula", _read)
    markdown.add_render_rule("formula", _render)


def _read(state: StateInline, silent: bool) -> bool:
    found = _FORMULA.match(state.src, state.pos, state.posMax)
    if not found:
        return False
    if not silent:
        state.push("formula", "math", 0).content = found[0]
    state.pos = found.end()
    return True


def _render(_renderer: Any, tokens: Sequence[Token], index: int, *_: Any) -> str:
    return mathml(tokens[index].content)


def mathml(source: str) -> str:
    r"""A formula with its dollar signs as markup. One that can't be read stays as it was typed.

    >>> mathml(r"$\delta^2$")
    '<math display="inline"><mrow><msup><mi>δ</mi><mn>2</mn></msup></mrow></math>'
    >>> mathml(r"$\frac{1$")
    '$\\frac{1$'
    """
    from latex2mathml.converter import convert_to_element

    tex = source.strip("$")
    braces = re.sub(r"\\.", "", tex)
    if _DEFINITION.search(tex) or braces.count("{") != braces.count("}"):
        return html.escape(source)
    try:
        return _markup(convert_to_element(tex, display="block" if source.startswith("$$") else "inline"))
    except Exception:  # The converter's errors share no base class.
        return html.escape(source)


def _markup(element: Element) -> str:
    """The converter's own serialiser lets markup in a formula's text through."""
    kept = {name: value for name, value in element.attrib.items() if name in _ATTRIBUTES}
    attributes = "".join(f' {name}="{html.escape(value)}"' for name, value in kept.items())
    inside = html.escape(html.unescape(element.text or "")) + "".join(map(_markup, element))
    return f"<{element.tag}{attributes}>{inside}</{element.tag}>"
