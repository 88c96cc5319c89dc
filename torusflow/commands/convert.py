"""`torusflow convert`: save a network in another format."""

import argparse
from pathlib import Path
from typing import Any

from torusflow.commands import common
from torusflow.formats.files import save
from torusflow.formats.registry import NETWORK_SUFFIXES, left_out, network_bytes
from torusflow.model.text import plural


def add_parser(commands: Any) -> None:
    parser = commands.add_parser("convert", help="save a network in another format")
    common.add_input_arguments(parser)
    parser.add_argument("output", metavar="OUT", help=f"the file to write: {', '.join(NETWORK_SUFFIXES)}")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    common.check_output(arguments, NETWORK_SUFFIXES)
    network = common.load_network(arguments)
    suffix = Path(arguments.output).suffix
    save(network_bytes(network, suffix), arguments.output)
    if remark := left_out(network, suffix):
        common.tell(remark)
    sizes = f"{plural(len(network.nodes), 'node')} and {plural(len(network.edges), 'edge')}"
    common.tell(f"Wrote {sizes} to {arguments.output}.")
    return common.COMPLETE
