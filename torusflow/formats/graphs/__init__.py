"""Graph files: GML, GraphML, GEXF, Pajek, graph6 and node-link JSON."""
