"""The flags that say how to read a network's files. They mirror the keywords of `read`."""

import argparse
from dataclasses import fields

from torusflow.formats.files import read_sources
from torusflow.formats.importing.choices import BOTH_WAYS, FIRST_ROWS, Choices
from torusflow.formats.importing.column_names import KINDS
from torusflow.formats.importing.context import Context
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.model.text import quoted

FILE_HELP = (
    "the network: a table, matrix, graph file, grid case or network file, or a folder or zip of tables"
)


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the files")
    group.add_argument(
        "--nodes",
        action="append",
        metavar="FILE",
        help="a table of nodes, generators or loads, or a vector of injections",
    )
    group.add_argument(
        "--column",
        action="append",
        dest="columns",
        metavar="NAME=ROLE",
        help="what a column holds, such as Pd=demand:kW, bus.csv:No=id, 3=reactance or vn_kv=ignore",
    )
    group.add_argument(
        "--table",
        action="append",
        dest="tables",
        metavar="NAME=KIND",
        help=f"what a file or sheet holds: {', '.join(KINDS)}",
    )
    group.add_argument("--first-row", choices=FIRST_ROWS, help="what an edge list's first row is")
    group.add_argument("--both-ways", choices=BOTH_WAYS, help="for edges that are given in both directions")
    group.add_argument("--signed", action="store_true", help="take a negative weight as a shift of π")
    group.add_argument(
        "--base-mva", type=float, metavar="MVA", help="the base of per-unit values; powers are then in MW"
    )
    group.add_argument("--base-kv", type=float, metavar="KV", help="the voltage for reactances in ohms")
    group.add_argument("--snapshot", metavar="LABEL", help="which of a PyPSA network's snapshots to read")
    group.add_argument("--encoding", help="of text that is not Unicode, such as cp1251 (default: cp1252)")


def read_network(arguments: argparse.Namespace) -> Network:
    choices = {item.name: getattr(arguments, item.name) for item in fields(Choices)}
    for name, example in (("columns", "--column Pd=demand"), ("tables", "--table gen.csv=generators")):
        for pair in choices[name] or ():
            if "=" not in pair:
                raise InputError(f"{quoted(pair)} has no = sign. Write it as in {example}.")
        choices[name] = dict(pair.rsplit("=", 1) for pair in choices[name] or ())
    context = Context(Choices.of(choices), "command")
    return read_sources(arguments.file, arguments.nodes, context, arguments.balance, arguments.slack)
