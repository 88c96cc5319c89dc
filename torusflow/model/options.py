"""Options from a page, a link or a lesson, each checked as it is read."""

from collections.abc import Sequence
from typing import Any

from torusflow.model.checks import finite, whole
from torusflow.model.errors import InputError
from torusflow.model.text import quoted


class Options:
    """A missing or null option takes its default."""

    def __init__(self, options: object) -> None:
        self.options: dict[str, Any] = options if isinstance(options, dict) else {}

    def get(self, name: str, default: Any = None) -> Any:
        """An option as it came, unchecked."""
        value = self.options.get(name)
        return default if value is None else value

    def number(self, name: str, default: float, low: float, high: float, what: str = "") -> float:
        what = what or f"The option {name}"
        value = finite(self.get(name, default), what)
        if not low <= value <= high:
            raise InputError(f"{what} is {value:g}. Give a number from {low:g} to {high:g}.")
        return value

    def integer(self, name: str, default: int, low: int, high: int, what: str = "") -> int:
        return whole(self.number(name, default, low, high, what), what or f"The option {name}")

    def integers(self, name: str) -> list[int]:
        return [whole(value, f"An entry of {name}") for value in self._typed(name, [], list, "a list")]

    def numbers(self, name: str) -> list[float]:
        return [finite(value, f"An entry of {name}") for value in self._typed(name, [], list, "a list")]

    def text(self, name: str, default: str = "") -> str:
        return str(self._typed(name, default, str, "text"))

    def flag(self, name: str, default: bool = False) -> bool:
        return bool(self._typed(name, default, bool, "true or false"))

    def choice(self, name: str, choices: Sequence[str]) -> str:
        """One of `choices`; the first is the default."""
        value = self.text(name, choices[0])
        if value not in choices:
            raise InputError(f"The option {name} is {quoted(value)}. Use one of: {', '.join(choices)}.")
        return value

    def _typed(self, name: str, default: Any, kind: type, wanted: str) -> Any:
        value = self.get(name, default)
        if not isinstance(value, kind):
            raise InputError(f"The option {name} is {quoted(value)}. Give {wanted}.")
        return value
