"""Telling whether a grid has no solution only because of where its imbalance goes."""

from contextlib import suppress

import numpy as np

from torusflow.model.balance import imbalance
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.power.attached_case import with_losses
from torusflow.solver import search


def shared_by_size(network: Network) -> Network:
    """The network with its imbalance shared among the generators. With losses, the voltages follow."""
    shared = network.replace(balance="generators")
    if shared.lossy:
        with suppress(InputError):  # After an edit with no meaning in the case, the voltages stay.
            return with_losses(shared)
    return shared


def sharing_advice(network: Network, time_limit: float = 5.0) -> str:
    """For a network without a solution: a sentence if sharing by size was seen to give one, else nothing."""
    if network.balance == "generators" or not any(node.generator_size for node in network.nodes):
        return ""
    p = np.array([node.p for node in network.nodes])
    amount = network.load * float(np.abs(imbalance(p, network.parts)).sum())
    if not amount or not any(
        result.count for result in search(shared_by_size(network), time_limit=time_limit)
    ):
        return ""
    shown = f"{amount * network.base_mva:,.0f} MW" if network.base_mva else f"{amount:.4g}"
    taker = "the slack takes" if network.balance == "slack" else "is spread over all nodes"
    return (
        f"The cause is the imbalance of {shown}, which {taker}. "
        "There is a solution if the generators share it by their size."
    )
