"""The examples by key."""

from pathlib import Path

from torusflow.formats.files import read
from torusflow.gallery.ieee import SIZES, ieee
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.model.text import quoted

FOLDER = Path(__file__).parent / "networks"


def keys() -> list[str]:
    """The keys of the fixed examples."""
    return sorted(path.stem for path in FOLDER.glob("*.json")) + [f"ieee{size}" for size in SIZES]


def load(key: str) -> Network:
    """The example with this key."""
    if key not in keys():
        raise InputError(f"There is no example {quoted(key)}. Choose one of: {', '.join(keys())}.")
    if key.startswith("ieee"):
        return ieee(int(key.removeprefix("ieee")))
    return read(FOLDER / f"{key}.json")
