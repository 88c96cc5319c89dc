"""What a network's balance rule does, in words."""

import numpy as np

from torusflow.model.balance import imbalance, slack_nodes
from torusflow.model.network import Network
from torusflow.model.text import listed, quoted


def balance_notes(network: Network) -> list[str]:
    """What the network's rule does with injections that don't sum to zero, part by part."""
    if not network.nodes:
        return []
    p, parts = np.array([node.p for node in network.nodes]), network.parts
    excess, sizes = imbalance(p, parts), np.bincount(parts)
    takers = slack_nodes(p, parts, [network.index[name] for name in network.slack])
    unit, scale = (" MW", network.base_mva) if network.base_mva else ("", 1.0)
    generating = np.bincount(parts, [node.generator_size for node in network.nodes])
    notes, steps = [], []
    if len(sizes) > 1:
        counts = listed(f"{size:,}" for size in sizes.tolist())
        notes.append(
            f"The network has {len(sizes):,} islands (nodes in each: {counts}). Each must balance by itself."
        )
    for part in np.flatnonzero(excess).tolist():
        amount, taker = f"{-excess[part] * scale:+.6g}{unit}", network.ids[takers[part]]
        if network.balance == "spread":
            island = f" on the island of node {quoted(taker)}" if len(sizes) > 1 else ""
            steps.append(f"{amount} spread evenly over the nodes{island}")
        elif network.balance == "generators" and generating[part]:
            steps.append(f"{amount} shared among the generators by their size")
        elif taker in network.slack:
            steps.append(f"{amount} at the slack node {quoted(taker)}")
        else:
            steps.append(
                f"{amount} at node {quoted(taker)} (the largest supplier where no slack node is named)"
            )
    if steps and network.balance:
        notes.append(f"Balanced the injections with {listed(steps)}.")
    return notes
