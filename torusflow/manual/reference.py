"""The library's reference as Markdown, from the numpy-style docstrings of its public names."""

import dataclasses
import importlib
import inspect
import re
import textwrap
from collections.abc import Iterator
from functools import cached_property
from typing import Any, get_args, get_origin, get_type_hints

from torusflow.progress import Reported

PACKAGES = (
    *("torusflow", "torusflow.grid", "torusflow.gallery"),
    *("torusflow.analysis", "torusflow.geometry", "torusflow.figures"),
)
_LISTS = {"Parameters", "Other Parameters", "Attributes", "Returns", "Yields", "Raises"}
_INTRODUCTION = """# Reference

Every public name of the library, from its docstring. [The library](library.md) is the guide to them.
An example assumes that the name which it shows has been imported.
"""
_RETURNED = """These classes are what the functions above give back, and the parts of that.
You never make one yourself, so they are not exported.
One that is [`Reported`](#torusflowreported) has `status`, `reason` and `complete`."""


def public_names() -> Iterator[tuple[str, str, Any]]:
    """The package, name and object of all that is exported."""
    for package in PACKAGES:
        module = importlib.import_module(package)
        for name in sorted(module.__all__, key=str.casefold):
            yield package, name, getattr(module, name)


def returned_classes() -> list[type]:
    """The classes that are not exported, but that a public function returns or a result holds."""
    known = [thing for _, _, thing in public_names()]
    exported = len(known)
    for thing in known:
        for kind in (kind for hint in _hints(thing) for kind in _classes(hint)):
            # The model's inner parts, such as the edge law, are no results.
            if kind not in known and not kind.__module__.startswith("torusflow.model."):
                known.append(kind)
    return sorted(known[exported:], key=lambda kind: kind.__name__)


def _hints(thing: Any) -> Iterator[Any]:
    """The types that a function returns, or that a class's fields and documented members have."""
    if inspect.isclass(thing):
        yield from (hint for name, hint in get_type_hints(thing).items() if not name.startswith("_"))
        for _, member in public_members(thing):
            yield from _hints(getattr(member, "fget", None) or getattr(member, "func", member))
    else:
        yield getattr(thing, "__annotations__", {}).get("return")


def _classes(hint: Any) -> Iterator[type]:
    for kind in (hint, get_origin(hint)):
        if isinstance(kind, type) and kind.__module__.startswith("torusflow."):
            yield kind
    for inner in get_args(hint):
        yield from _classes(inner)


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
            blocks += _members(thing) if inspect.isclass(thing) else ()
    returned = returned_classes()
    links = (f"[`{kind.__name__}`](#{anchor(kind.__name__)})" for kind in returned)
    blocks += ["## Results", _RETURNED, ", ".join(links)]
    for kind in returned:
        blocks += [f"### {kind.__name__}", _fields(kind), *_docstring(kind), *_members(kind)]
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
    yield from _docstring(thing)


def _members(kind: type) -> Iterator[str]:
    for part, member in public_members(kind):
        yield from _entry(f"#### {kind.__name__}.{part}", f"{kind.__name__}.{part}", member)


def _fields(kind: type) -> str:
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    names = ", ".join(f"`{field.name}`" for field in fields if not field.name.startswith("_"))
    return "It is `Reported`. " * issubclass(kind, Reported) + (names and f"Its fields are {names}.")


def _docstring(thing: Any) -> Iterator[str]:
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
