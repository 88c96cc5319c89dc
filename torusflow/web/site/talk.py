"""The deck that a site opens on."""

import json
from pathlib import Path
from typing import Any

from torusflow.formats.document import from_document
from torusflow.model.errors import InputError
from torusflow.model.limits import MAX_FILE_BYTES, MAX_SCENES
from torusflow.teaching.tour import tour

FORMAT, VERSION = "torusflow-deck", 1


def read_deck(path: Path) -> dict[str, Any]:
    """The parsed file, checked now so that a fault doesn't first show in front of an audience."""
    if str(path) == "tour" and not path.exists():
        return dict(tour())
    fix = "Give --deck a file that Present has saved."
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
        if len(data) > MAX_FILE_BYTES:
            raise InputError(f"{path} is over {MAX_FILE_BYTES / 1e6:g} MB. Split the deck.")
        deck = json.loads(data)
    except OSError as error:
        raise InputError(f"Can't read {path}: {error.strerror}. {fix}") from None
    except (json.JSONDecodeError, UnicodeDecodeError, RecursionError):
        raise InputError(f"{path} is not JSON, or was cut short. {fix}") from None
    if not (isinstance(deck, dict) and deck.get("format") == FORMAT):
        raise InputError(f"{path} is not a deck. {fix}")
    if deck.get("version") != VERSION:
        raise InputError(f"{path} is not a deck of version {VERSION}. Upgrade torusflow to open it.")
    if not (isinstance(scenes := deck.get("scenes"), list) and 0 < len(scenes) <= MAX_SCENES):
        raise InputError(f"{path} needs from 1 to {MAX_SCENES} scenes. {fix}")
    for number, scene in enumerate(scenes, 1):
        try:
            from_document(scene.get("network") if isinstance(scene, dict) else None)
        except InputError as error:
            raise InputError(f"{path}, scene {number}: {error}") from None
    return deck
