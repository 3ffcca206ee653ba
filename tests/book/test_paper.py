"""Everything that the paper's examples print, against the library."""

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import paperlib as pl
from paperlib.book import paper

PRINTED = 0.005 + 1e-12  # two decimals; one coefficient is 0.035 exactly
SUBGRAPH = sorted([*paper.EXAMPLE_1_TREE, (0, 1)])


def signed_like(columns, printed):
    return columns * np.sign(np.sum(columns * printed, axis=0))


def test_example_1_boundary_and_laplacian():
    wrong = pl.boundary_matrix(SUBGRAPH, 5) != paper.EXAMPLE_1_BOUNDARY
    assert np.argwhere(wrong).tolist() == [[0, 2]]  # erratum: node 1, e15
    assert_array_equal(pl.hodge_laplacian(SUBGRAPH, 5), paper.EXAMPLE_1_LAPLACIAN)


def test_example_1_eigendecomposition():
    values, vectors = np.linalg.eigh(pl.hodge_laplacian(SUBGRAPH, 5))
    assert_allclose(values, paper.EXAMPLE_1_EIGENVALUES, atol=PRINTED)
    gap = signed_like(vectors, paper.EXAMPLE_1_EIGENVECTORS) - paper.EXAMPLE_1_EIGENVECTORS
    assert np.argwhere(np.abs(gap) > PRINTED).tolist() == [[2, 4], [3, 4]]  # errata in ψ5


def test_example_1_bases():
    tree, printed = pl.Tree(paper.EXAMPLE_1_TREE), paper.EXAMPLE_1_SIGNED_BASIS
    signed = pl.hodge_basis(tree, paper.EXAMPLE_1_GRAPH)
    assert_allclose(signed_like(signed, printed), printed, atol=PRINTED)
    unsigned = pl.SpanningTreeBasis(tree, paper.EXAMPLE_1_GRAPH).matrix()
    assert_array_equal(unsigned.toarray(), paper.EXAMPLE_1_BASIS)


def test_examples_2_and_3():
    trees = pl.subject_trees(paper.EXAMPLE_2_NETWORKS)
    assert_array_equal([tree.to_vector() for tree in trees], paper.EXAMPLE_2_TREES)
    average = pl.spectral_average(paper.EXAMPLE_2_NETWORKS)
    assert_array_equal(average.basis.matrix().toarray(), paper.EXAMPLE_2_BASIS)
    assert_allclose(average.coefficients, paper.EXAMPLE_2_COEFFICIENTS, atol=PRINTED)
    printed = paper.EXAMPLE_2_BASIS @ paper.EXAMPLE_2_COEFFICIENTS.mean(axis=0)
    assert_allclose(average.vector, printed, atol=5 * PRINTED)
    assert average.tree.overlap(trees[0]) == 1


def test_the_network_reconstructed_for_figures_6_and_7():
    network = paper.PATH_NETWORK
    assert pl.shortest_path(network, 1, 4) == paper.FIGURE_6_PATH
    assert pl.shortest_path_tree(network, 0).overlap(pl.maximum_spanning_tree(network)) == 1
