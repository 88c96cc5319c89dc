"""One file as the rows of the table of formats see it."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath

from torusflow.formats.importing import archives
from torusflow.formats.importing.cells import Sheet
from torusflow.formats.importing.context import Context
from torusflow.formats.importing.draft import Draft
from torusflow.formats.text import decode
from torusflow.model.errors import InputError
from torusflow.model.network import Network

# What a reader gives: a finished network, a graph's nodes and edges, or cells to be understood.
Content = Network | Draft | list[Sheet]


@dataclass
class Source:
    """`text` and `start` raise an error for a binary file, so only the rows of text formats use them."""

    name: str
    data: bytes
    context: Context

    @property
    def suffix(self) -> str:
        return PurePath(self.name).suffix.lower()

    @cached_property
    def members(self) -> list[str]:
        """The paths inside a zip. Any other file has none."""
        if not self.data.startswith(archives.ZIP):
            return []
        with archives.opened_zip(self.data) as archive:
            return archive.namelist()

    @cached_property
    def text(self) -> str:
        if self.data.startswith(archives.ZIP):
            raise InputError("It is a zip inside another. Unpack it first.")
        text = decode(self.data, self.context.assumptions, self.context.choices.encoding)
        if not text.strip():
            raise InputError("The file is empty. Save or export it again.")
        # The fence that comes along when text is copied from a chat or a README.
        if text.startswith("```"):
            return "\n" + text.partition("\n")[2].rstrip().removesuffix("```")
        return text

    @cached_property
    def start(self) -> str:
        """As much of the text as it takes to recognise a format."""
        return self.text[:50_000]
