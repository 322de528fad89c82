"""igraph's maximal cliques of the table `edges`: headways_peer.py DATABASE.

Prints the seconds of the search alone, the number of cliques and the sum of their sizes.
"""

import sqlite3
import sys
import time

import igraph


def main(database: str) -> None:
    edges = sqlite3.connect(database).execute("SELECT a, b FROM edges")
    graph = igraph.Graph.TupleList(edges)
    start = time.process_time()
    cliques = graph.maximal_cliques()
    seconds = time.process_time() - start
    print(seconds, len(cliques), sum(map(len, cliques)))


if __name__ == "__main__":
    main(sys.argv[1])
