"""The library's reference as Markdown, from the numpy-style docstrings of its public names."""

import importlib
import inspect
import re
import textwrap
from collections.abc import Iterator
from functools import cached_property
from typing import Any

PACKAGES = (
    *("torusflow", "torusflow.grid", "torusflow.gallery"),
    *("torusflow.analysis", "torusflow.geometry", "torusflow.figures"),
)
_LISTS = {"Parameters", "Other Parameters", "Attributes", "Returns", "Yields", "Raises"}
_INTRODUCTION = """# Reference

Every public name of the library, from its docstring. [The library](library.md) is the guide to them.
An example assumes that the name which it shows has been imported.
"""


def public_names() -> Iterator[tuple[str, str, Any]]:
    """The package, name and object of all that is exported."""
    for package in PACKAGES:
        module = importlib.import_module(package)
        for name in sorted(module.__all__, key=str.casefold):
            yield package, name, getattr(module, name)


def public_members(kind: type) -> Iterator[tuple[str, Any]]:
    """A class's methods and properties that have a docstring, with those of its bases in torusflow."""
    bases = [base for base in reversed(kind.__mro__) if base.__module__.startswith("torusflow.")]
    for name, member in {name: member for base in bases for name, member in vars(base).items()}.items():
        shown = isinstance(member, classmethod | staticmethod | property | cached_property)
        if not name.startswith("_") and (shown or inspect.isfunction(member)) and member.__doc__:
            yield name, getattr(kind, name)


def sections(thing: Any) -> dict[str, str]:
    """A docstring's parts by their headings. The text before the first has the heading ""."""
    parts = re.split(r"(?m)^(\w[\w ]*)\n-{3,}\n", inspect.cleandoc(thing.__doc__ or ""))
    return dict(zip(["", *parts[1::2]], (part.strip("\n") for part in parts[::2]), strict=True))


def reference() -> str:
    names = list(public_names())
    blocks = [_INTRODUCTION]
    for package in PACKAGES:
        own = [(name, thing) for holder, name, thing in names if holder == package]
        blocks += [
            f"## {package}",
            ", ".join(f"[`{name}`](#{anchor(f'{package}.{name}')})" for name, _ in own),
        ]
        for name, thing in own:
            blocks += _entry(f"### {package}.{name}", name, thing)
            for part, member in public_members(thing) if inspect.isclass(thing) else ():
                blocks += _entry(f"#### {name}.{part}", f"{name}.{part}", member)
    return "\n\n".join(filter(None, blocks)) + "\n"


def anchor(heading: str) -> str:
    """A heading's id, as GitHub makes it.

    >>> anchor("PSS/E RAW, and the limit γ")
    'psse-raw-and-the-limit-γ'
    """
    return re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")


def _entry(heading: str, name: str, thing: Any) -> Iterator[str]:
    yield heading
    if callable(thing) and not (inspect.isclass(thing) and issubclass(thing, Exception)):
        yield f"```python\n{_signature(name, thing)}\n```"
    for title, text in sections(thing).items():
        yield f"**{title}**" if title else ""
        yield _list(text) if title in _LISTS else _prose(text)


def _signature(name: str, thing: Any) -> str:
    """Without annotations, which the list of parameters gives in words."""
    parameters = [p.replace(annotation=p.empty) for p in inspect.signature(thing).parameters.values()]
    text = name + str(inspect.Signature([p for p in parameters if p.name != "self"]))
    return textwrap.fill(re.sub(r"<[^<>]*>", "…", text), 90, subsequent_indent="    ")


def _list(text: str) -> str:
    items = []
    for item in re.split(r"\n(?=\S)", text):
        head, _, body = item.partition("\n")
        name, _, kind = head.partition(" : ")
        said = f"`{name}` ({_escaped(kind)})" if kind else f"`{name}`"
        items.append(f"- {said}{': ' if body.strip() else ''}{_escaped(' '.join(body.split()))}")
    return "\n".join(items)


def _prose(text: str) -> str:
    """Paragraphs, with each run of `>>>` lines and their output as a block of code."""
    blocks = []
    for paragraph in re.split(r"\n\s*\n", text):
        words, prompt, code = paragraph.partition(">>> ")
        code = re.sub(r"\s*# doctest:.*", "", prompt + code)
        blocks += [_escaped(re.sub(r"(?m)^\s+|^\.\. ", "", words).strip()), code and f"```pycon\n{code}\n```"]
    return "\n\n".join(filter(None, blocks))


def _escaped(text: str) -> str:
    """Outside backticks, a formula's * and < are not Markdown's."""
    parts = text.replace("``", "`").split("`")
    parts[::2] = [part.replace("*", r"\*").replace("<", "&lt;").replace("[", r"\[") for part in parts[::2]]
    return "`".join(parts)
