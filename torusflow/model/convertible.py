"""What makes a network from other libraries' objects, and such objects from a network.

The work is done in `formats.interop`, which lies above the model, so each method imports it late.
"""

from typing import Any, Self, cast


class Convertible:
    @classmethod
    def from_networkx(cls, graph: Any, **settings: Any) -> Self:
        """The network of any networkx graph, read by the same names and rules as a graph file.

        Parameters
        ----------
        graph
            Its nodes may have `p` (or `omega`, `power`, `load`, …) and a position. Its edges may have
            `weight` (or `coupling`, `reactance`, …) and the other fields of an `Edge`.
        **settings
            The network's other fields, which override graph attributes of the same names; and
            `columns`, `signed`, `both_ways` and `base_kv`, as for `read`.

        Returns
        -------
        Network
            Its `notes` and `doubts` say which attributes were read, and which were not.

        Examples
        --------
        >>> from torusflow import Network
        >>> import networkx as nx
        >>> graph = nx.cycle_graph(3)
        >>> nx.set_edge_attributes(graph, 2.0, "synapses")
        >>> Network.from_networkx(graph, columns={"synapses": "weight"}, gamma=1.2).weights
        array([2., 2., 2.])
        """
        from torusflow.formats.interop import from_networkx

        return cls._like(from_networkx(graph, settings))

    @classmethod
    def from_matrix(cls, weights: Any, p: Any = None, *, ids: Any = None, **settings: Any) -> Self:
        """The network of an adjacency or coupling matrix.

        Parameters
        ----------
        weights
            A square numpy array, scipy sparse matrix, list of rows or DataFrame. It is symmetric, or
            has one triangle filled. Its diagonal is dropped.
        p
            The injections, in the order of the rows, or as a dict or Series by id. By default all are 0.
        ids
            The nodes' names. By default they are a DataFrame's labels, or 0, 1, 2 and so on.
        **settings
            The network's other fields; and `signed` and `both_ways`, as for `read`.

        Returns
        -------
        Network

        Examples
        --------
        >>> from torusflow import Network
        >>> Network.from_matrix([[0, 2], [2, 0]], p=[1, -1], ids="ab").edges[0].name
        'a–b'
        """
        from torusflow.formats.interop import from_matrix

        return cls._like(from_matrix(weights, p, ids, settings))

    @classmethod
    def from_pandas(
        cls, edges: Any, nodes: Any = None, *, generators: Any = None, loads: Any = None, **settings: Any
    ) -> Self:
        """The network of pandas tables, read by the same names and rules as a file's tables.

        Parameters
        ----------
        edges
            A DataFrame with a row for each edge, and columns such as source, target and weight.
        nodes
            A DataFrame with a row for each node, or a Series of injections. Without a column of ids,
            its index has them.
        generators, loads
            DataFrames with a column for the bus and one for the power.
        **settings
            The network's other fields; and `columns`, `signed`, `both_ways` and `base_kv`,
            as for `read`.

        Returns
        -------
        Network

        Examples
        --------
        >>> from torusflow import Network
        >>> import pandas as pd
        >>> lines = pd.DataFrame({"from": ["a", "b"], "to": ["b", "c"], "x": [0.5, 0.25]})
        >>> Network.from_pandas(lines, pd.Series({"a": 1, "b": 0, "c": -1})).weights
        array([2., 4.])
        """
        from torusflow.formats.interop import from_pandas

        frames = {"edges": edges, "nodes": nodes, "generators": generators, "loads": loads}
        return cls._like(from_pandas(frames, settings))

    @classmethod
    def _like(cls, network: Any) -> Self:
        """The network as an instance of the subclass whose constructor was called."""
        make: Any = cls
        return network if type(network) is cls else make(network.nodes, network.edges, **network.settings)

    def to_networkx(self: Any) -> Any:
        """The network as a networkx graph, which `from_networkx` reads back.

        Returns
        -------
        networkx.Graph
            A `MultiGraph` if there are parallel edges. Nodes, edges and the graph have the network's
            fields as attributes. As the graph is undirected, an edge's `leaves` names its source.

        Examples
        --------
        >>> from torusflow import Network
        >>> Network(["a", "b"], [("b", "a", 2)]).to_networkx().edges["a", "b"]
        {'weight': 2.0, 'function': 'sin', 'leaves': 'b'}
        """
        from torusflow.formats.interop import to_networkx

        return to_networkx(self)

    def to_pandas(self: Any, table: str = "edges") -> Any:
        """The edges or the nodes as a table, which `from_pandas` reads back. It needs pandas.

        Parameters
        ----------
        table
            "edges" or "nodes".

        Returns
        -------
        pandas.DataFrame
            The nodes are indexed by their ids.

        Examples
        --------
        >>> from torusflow import Network
        >>> Network(["a", "b"], [("a", "b", 2)]).to_pandas()
          source target  weight function
        0      a      b     2.0      sin
        """
        from torusflow.formats.interop import to_pandas

        return to_pandas(self, table)

    @classmethod
    def from_pandapower(cls, net: Any, *, losses: bool = False, **settings: Any) -> Self:
        """The network of a pandapower grid, whose elements are read as its own power flow reads them.

        Parameters
        ----------
        net : pandapower.pandapowerNet
            It is not changed, and need not have been solved.
        losses : bool
            Whether to take its losses into account, as `torusflow.grid.with_losses` does.
        **settings
            Any other fields of the network, such as `gamma`.

        Returns
        -------
        Network
            Each node's id is its bus's index. `notes` and `doubts` say what was assumed or left out.

        Examples
        --------
        >>> from torusflow import Network
        >>> import pandapower.networks  # doctest: +SKIP
        >>> Network.from_pandapower(pandapower.networks.case9())  # doctest: +SKIP
        <Network 'case9': 9 nodes, 9 edges>
        """
        from torusflow.formats.interop import from_pandapower

        return cast("Self", from_pandapower(net, losses, settings))

    @classmethod
    def from_pypsa(cls, network: Any, snapshot: Any = None, *, losses: bool = False, **settings: Any) -> Self:
        """The network of a PyPSA grid at one snapshot.

        Parameters
        ----------
        network : pypsa.Network
            Each component injects its `p_set`, or else its result `p`.
        snapshot : label or int, optional
            One of its snapshots, or a position from 0. By default it is the first.
        losses : bool
            Whether to take its losses into account, as `torusflow.grid.with_losses` does.
        **settings
            Any other fields of the network, such as `gamma`.

        Returns
        -------
        Network
            Per unit on 100 MVA. `notes` and `doubts` say what was assumed or left out.

        Examples
        --------
        >>> from torusflow import Network
        >>> import pypsa  # doctest: +SKIP
        >>> grid = pypsa.Network(name="pair")  # doctest: +SKIP
        >>> _ = grid.add("Bus", ["a", "b"], v_nom=380)  # doctest: +SKIP
        >>> _ = grid.add("Line", "ab", bus0="a", bus1="b", x=20)  # doctest: +SKIP
        >>> Network.from_pypsa(grid)  # doctest: +SKIP
        <Network 'pair': 2 nodes, 1 edges>
        """
        from torusflow.formats.interop import from_pypsa

        return cast("Self", from_pypsa(network, snapshot, losses, settings))
