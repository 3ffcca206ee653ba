"""The values that the paper prints, misprints included. Nothing here is a result of ours.

The last section holds networks that we reconstructed, and says so. Nodes are 0-based here,
where the paper counts from 1.
"""

import numpy as np
import pandas as pd

from paperlib.edges import to_matrix

LABELS = ("1", "2", "3", "4", "5")

# Example 1 and Figure 2. B, L, Ψ and Λ belong to the subgraph T ∪ e12.
EXAMPLE_1_GRAPH = [(0, 1), (0, 2), (0, 3), (0, 4), (1, 2), (1, 3), (2, 3)]
EXAMPLE_1_TREE = [(0, 3), (0, 4), (1, 3), (2, 3)]
EXAMPLE_1_BOUNDARY = np.array(
    [[1, 1, -1, 0, 0], [-1, 0, 0, 1, 0], [0, 0, 0, 0, 1], [0, -1, 0, -1, -1], [0, 0, -1, 0, 0]]
)
EXAMPLE_1_LAPLACIAN = np.array(
    [[2, 1, 1, -1, 0], [1, 2, 1, 1, 1], [1, 1, 2, 0, 0], [-1, 1, 0, 2, 1], [0, 1, 0, 1, 2]]
)
EXAMPLE_1_EIGENVALUES = np.array([0.00, 0.70, 1.38, 3.62, 4.30])
EXAMPLE_1_EIGENVECTORS = np.array(
    [
        [0.58, -0.25, 0.37, -0.60, 0.33],
        [-0.58, -0.49, 0.00, 0.00, 0.65],
        [0.00, 0.57, -0.60, -0.37, 0.42],
        [0.58, -0.25, -0.37, 0.60, 0.22],
        [0.00, 0.57, 0.60, 0.37, 0.43],
    ]
)
EXAMPLE_1_SIGNED_BASIS = np.array(
    [
        [0.58, 0.00, -0.58, 0.00, 0.00, 0.58, 0.00],
        [0.00, -0.58, 0.58, 0.00, 0.00, 0.00, -0.58],
        [0.00, 0.00, 0.00, 0.00, 0.58, -0.58, 0.58],
    ]
).T
EXAMPLE_1_BASIS = np.array([[1, 0, 1, 0, 0, 1, 0], [0, 1, 1, 0, 0, 0, 1], [0, 0, 0, 0, 1, 1, 1]]).T

# Example 2: a row for each of T1, T2 and T3.
EXAMPLE_2_TREES = np.array(
    [
        [0.27, 0.25, 0.40, 0.00, 0.00, 0.00, 0.00, 0.00, 0.00, 0.31],
        [0.00, 0.25, 0.40, 0.11, 0.00, 0.37, 0.00, 0.00, 0.00, 0.00],
        [0.27, 0.25, 0.40, 0.00, 0.00, 0.00, 0.00, 0.00, 0.00, 0.31],
    ]
)
EXAMPLE_2_BASIS = np.array(
    [
        [0, 1, 1, 1, 0, 0],
        [0, 1, 0, 0, 1, 1],
        [1, 0, 1, 1, 1, 1],
        [1, 0, 0, 0, 0, 0],
        [0, 1, 0, 0, 0, 0],
        [0, 0, 1, 0, 0, 0],
        [0, 0, 0, 1, 0, 0],
        [0, 0, 0, 0, 1, 0],
        [0, 0, 0, 0, 0, 1],
        [1, 0, 0, 1, 0, 1],
    ]
)
EXAMPLE_2_COEFFICIENTS = np.array(
    [
        [0.07, 0.07, 0.06, 0.10, 0.05, 0.10],
        [0.04, 0.00, 0.19, 0.00, 0.11, 0.04],
        [0.07, 0.07, 0.06, 0.10, 0.05, 0.10],
    ]
)

# Figure 6: the shortest path from the paper's node 2 to its node 5.
FIGURE_6_PATH = [1, 3, 4]

# Table 1: the mean and SD of ten p-values, at 10, 25, 50 and 100 nodes.
_TABLE_1 = {
    ("K1 vs K1", "ordinary"): [(0.52, 0.07), (0.54, 0.06), (0.50, 0.01), (0.52, 0.02)],
    ("K1 vs K1", "spectral"): [(0.55, 0.04), (0.56, 0.02), (0.52, 0.02), (0.64, 0.06)],
    ("K2 vs K2", "ordinary"): [(0.53, 0.04), (0.54, 0.02), (0.52, 0.02), (0.51, 0.01)],
    ("K2 vs K2", "spectral"): [(0.54, 0.06), (0.53, 0.02), (0.51, 0.03), (0.51, 0.01)],
    ("K1 vs K2", "ordinary"): [(0.07, 0.11), (0.04, 0.05), (0.01, 0.11), (0.01, 0.05)],
    ("K1 vs K2", "spectral"): [(0.57, 0.29), (0.36, 0.24), (0.42, 0.25), (0.41, 0.22)],
}
TABLE_1 = pd.DataFrame(
    [
        {"groups": groups, "method": method, "nodes": nodes, "mean": mean, "std": std}
        for (groups, method), row in _TABLE_1.items()
        for nodes, (mean, std) in zip((10, 25, 50, 100), row, strict=True)
    ]
).set_index(["groups", "method", "nodes"])

# RECONSTRUCTED. The paper's text does not give the weights behind Figures 3, 4, 6 and 7.
# These three networks have the printed trees, and their mean has the printed basis.
EXAMPLE_2_NETWORKS = to_matrix(
    [
        [0.27, 0.25, 0.40, 0.11, 0.10, 0.12, 0.08, 0.15, 0.05, 0.31],
        [0.27, 0.25, 0.40, 0.11, 0.13, 0.37, 0.06, 0.18, 0.04, 0.09],
        [0.27, 0.25, 0.40, 0.14, 0.16, 0.09, 0.12, 0.07, 0.10, 0.31],
    ]
)
# This one has Figure 6's path, and its shortest-path tree at the first node is its maximum
# spanning tree, as in Figure 7.
PATH_NETWORK = to_matrix([0.60, 0.70, 0.90, 0.25, 0.40, 0.50, 0.10, 0.30, 0.15, 0.80])
