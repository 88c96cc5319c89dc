"""TypeScript declarations of the channels' replies, from the handlers' return annotations.

lint/types.js runs this module for each check, so the declarations are never stored and can't go stale.
"""

import collections.abc as abc
import enum
import inspect
import json
import types
import typing
from collections.abc import Callable, Mapping
from typing import Any, get_args, get_origin, get_type_hints

import numpy as np

_PLAIN = {str: "string", bool: "boolean", int: "number", float: "number", type(None): "null", None: "null"}
_LISTS = (list, abc.Sequence)
_MARKS = (typing.Required, typing.NotRequired, typing.Annotated)


def reply_type(handler: Callable[..., Any]) -> Any:
    """The type of a handler's data: what it returns, or what it yields."""
    returned = get_type_hints(inspect.unwrap(handler)).get("return", Any)
    members = get_args(returned) if _is_union(returned) else (returned,)
    data = [get_args(one)[0] if get_origin(one) in (abc.Iterator, abc.Generator) else one for one in members]
    return typing.Union[tuple(data)]  # noqa: UP007 (`|` can't join a list)


def declarations(handlers: Mapping[str, Callable[..., Any]]) -> str:
    """An interface for each TypedDict, and `Replies`, which gives each channel's."""
    writer = _Writer()
    rows = [f"  {json.dumps(name)}: {writer.text(reply_type(handlers[name]))};" for name in sorted(handlers)]
    return "\n".join([*writer.interfaces, "export interface Replies {", *rows, "}", ""])


def _is_union(hint: Any) -> bool:
    return get_origin(hint) in (typing.Union, types.UnionType)


class _Writer:
    def __init__(self) -> None:
        self.interfaces: list[str] = []
        self._names: dict[type, str] = {}

    def text(self, hint: Any) -> str:
        origin, arguments = get_origin(hint), get_args(hint)
        if hint in (Any, object, dict[str, Any]):
            return "any"
        if hint in _PLAIN:
            return _PLAIN[hint]
        if typing.is_typeddict(hint):
            return self._interface(hint)
        if origin in _MARKS:
            return self.text(arguments[0])
        if origin is typing.Literal:
            return " | ".join(map(json.dumps, arguments))
        if _is_union(hint):
            return " | ".join(dict.fromkeys(map(self.text, arguments)))
        if origin in _LISTS or (origin is tuple and arguments[-1:] == (...,)):
            return f"Array<{self.text(arguments[0])}>"
        if origin is tuple:
            return f"[{', '.join(map(self.text, arguments))}]"
        if origin in (dict, abc.Mapping):
            return f"Record<string, {self.text(arguments[1])}>"
        if np.ndarray in (hint, origin):
            return "any[]"  # An annotation doesn't give an array's dimensions.
        if isinstance(hint, type) and issubclass(hint, enum.Enum):
            return " | ".join(json.dumps(member.value) for member in hint)
        if hasattr(hint, "to_plotly_json"):
            return "any"
        raise TypeError(f"A reply can't hold {hint!r}. Use TypedDicts, lists, numbers, text and arrays.")

    def _interface(self, hint: Any) -> str:
        if hint not in self._names:
            taken = hint.__name__ in {"Replies", "Array", "Record", *self._names.values()}
            name = self._names[hint] = f"{hint.__name__}{len(self._names) if taken else ''}"
            rows = [
                f"  {json.dumps(key)}{'?' * _is_optional(hint, key, value)}: {self.text(value)};"
                for key, value in get_type_hints(hint, include_extras=True).items()
            ]
            self.interfaces.append("\n".join([f"export interface {name} {{", *rows, "}"]))
        return self._names[hint]


def _is_optional(owner: Any, key: str, hint: Any) -> bool:
    """`__optional_keys__` misses the marks of an annotation that is written as text."""
    if get_origin(hint) in (typing.Required, typing.NotRequired):
        return get_origin(hint) is typing.NotRequired
    return key in owner.__optional_keys__


if __name__ == "__main__":
    from torusflow.web.channels import HANDLERS
    from torusflow.web.factory import create_app

    create_app()  # The pages connect their handlers.
    print(declarations(HANDLERS), end="")
