from collections import Counter

import numpy as np
import pytest
from scipy import stats

from paperlib import simulation, to_vector


def test_the_papers_groups(rng):
    first = to_vector(simulation.uniform_networks(10, 30, rng=rng).matrices)
    assert stats.kstest(first.ravel(), "uniform").pvalue > 0.001
    cohort = simulation.outlier_networks(10, 30, rng=rng)
    second = to_vector(cohort.matrices)
    assert ((second > 0.3).sum(axis=1) == 29).all()
    assert stats.kstest(second[second > 0.3], "uniform", (0.7, 0.2)).pvalue > 0.001
    assert stats.kstest(second[second < 0.3], "uniform", (0, 0.3)).pvalue > 0.001
    for matrix, row in zip(cohort.matrices, second, strict=True):
        marked = to_vector(simulation.outlying_connections(-matrix))
        np.testing.assert_array_equal(marked, row > 2 * stats.iqr(row))


def test_random_trees_are_uniform(rng):
    counts = Counter(tuple(simulation.random_tree(4, rng=rng).indices) for _ in range(800))
    assert len(counts) == 16 and stats.chisquare(list(counts.values())).pvalue > 0.001


def test_the_backbone_is_planted(rng):
    cohort, backbone = simulation.planted_backbone(400, 6, rng=rng)
    expected = 0.3 + 0.2 * backbone.to_vector()
    np.testing.assert_allclose(to_vector(cohort.matrices).mean(axis=0), expected, atol=0.02)


@pytest.mark.parametrize("kind, n_edges", [("artefact", 7), ("heavy_tails", 28), ("scale", 28)])
def test_corruption_touches_what_it_says(rng, kind, n_edges):
    clean = simulation.uniform_networks(9, 8, rng=rng)
    changed = to_vector(simulation.corrupt(clean, kind, 3, rng=rng).matrices != clean.matrices)
    assert (changed.any(axis=1).sum(), changed.any(axis=0).sum()) == (3, n_edges)
    with pytest.raises(ValueError, match="at most 9"):
        simulation.corrupt(clean, kind, 10)


def test_nearer_regions_correlate_more(rng):
    series = simulation.spatial_series([[0, 0, 0], [1, 0, 0], [9, 0, 0]], 20000, rng=rng)
    expected = np.exp(-2 * np.array([1, 9, 8]) / 4) / 1.5
    np.testing.assert_allclose(to_vector(np.corrcoef(series.T)), expected, atol=0.03)
