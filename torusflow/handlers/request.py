"""What the browser sent, checked piece by piece as a handler reads it."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from torusflow import settings
from torusflow.handlers import results
from torusflow.handlers.networks import network_of
from torusflow.model.checks import finite, whole
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.model.text import quoted
from torusflow.solver import Result, Solution

Reply = dict[str, Any]
Handler = Callable[["Request"], Reply | Iterator[Reply]]


class Request:
    """A network document with a handler's options. A missing or null option takes its default."""

    def __init__(self, message: dict[str, Any]) -> None:
        self.message = message
        options = message.get("options")
        self.options: dict[str, Any] = options if isinstance(options, dict) else {}
        # Python 3.11's `cached_property` has one lock for all requests, so one search would hold up the rest.
        self._network: Network | None = None
        self._result: Result | None = None
        self._solution: Solution | None = None

    @property
    def network(self) -> Network:
        if self._network is None:
            self._network = network_of(self.message.get("network"))
        return self._network

    @property
    def result(self) -> Result:
        """The network's solutions. During a long search it is incomplete, and the browser asks again."""
        if self._result is None:
            self._result = results.current(self.network)
        return self._result

    @property
    def solution(self) -> Solution | None:
        """The solution that the option `winding` names, else the first, else None."""
        if self._solution is None and (solutions := self.result.solutions):
            self._solution = solutions.find(self.integers("winding")) or solutions[0]
        return self._solution

    @property
    def time_limit(self) -> float:
        """The seconds that the host allows a long analysis."""
        return settings.time_limit()

    @property
    def theme(self) -> str:
        return self.choice("theme", ("light", "dark"))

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
