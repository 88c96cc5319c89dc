"""Parsing XML that must not grow beyond its own size."""

import re
from xml.etree import ElementTree

from torusflow.model.errors import InputError, LimitError
from torusflow.model.limits import MAX_ELEMENTS

# The parser repeats a namespace in every element's name.
_LONG_NAMESPACE = re.compile(r"""xmlns[^\s=<>]{0,200}+(?:[^\s=<>]|\s*=\s*(?:"[^"]{300}|'[^']{300}))""")


def element_count(text: str) -> int:
    return text.count("<") - text.count("</")


def parse_xml(text: str) -> ElementTree.Element:
    """The root element. Look its children up as "{*}name", which matches any namespace."""
    if "<!ENTITY" in text or "<!ATTLIST" in text or _LONG_NAMESPACE.search(text):
        raise LimitError(
            "The XML defines entities, default attributes or huge namespaces, which can expand past any "
            "limit. Save it without them."
        )
    if element_count(text) > MAX_ELEMENTS:
        raise LimitError(f"The XML has over {MAX_ELEMENTS:,} elements, the limit. Use a part of it.")
    try:
        return ElementTree.fromstring(text.lstrip())
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(f"The XML is broken: {error}. Mend it there, or save the file again.") from None


def local_name(element: ElementTree.Element) -> str:
    return element.tag.rpartition("}")[2]


def check_writable(text: str) -> str:
    if found := re.search("[\ufffe\uffff]", text):
        raise InputError(f"XML can't hold the character {found[0]!r} in a name. Remove it, or save as JSON.")
    return text
