"""Neighbour lists, against distances worked out pair by pair."""

import math

import numpy as np
import pytest

from problems.geometry import nearest_neighbours, quadrant_neighbours


@pytest.mark.parametrize("size", [40, 1500])
def test_lists_hold_the_nearest_in_order(size):
    points = np.random.default_rng(1).random((size, 2))
    near = nearest_neighbours(points, 5)
    for point in (0, 17, size - 1):
        ranked = sorted(range(size), key=lambda other: math.dist(points[point], points[other]))
        assert near[point].tolist() == ranked[1:6]


@pytest.mark.parametrize("size", [1, 2, 20, 1500])
@pytest.mark.parametrize("lists", [nearest_neighbours, quadrant_neighbours])
def test_points_that_coincide_are_not_their_own_neighbours(lists, size):
    near = lists(np.zeros((size, 2)), 8)
    assert near.shape == (size, min(8, size - 1))
    assert not (near == np.arange(size)[:, None]).any()


def test_a_far_point_is_kept_when_it_is_alone_in_its_quadrant():
    points = np.array([(0, 0), *((step, step) for step in range(1, 10)), (-50, -50)], float)
    assert nearest_neighbours(points, 4)[0].tolist() == [1, 2, 3, 4]
    assert quadrant_neighbours(points, 4)[0].tolist() == [1, 2, 3, 10]
