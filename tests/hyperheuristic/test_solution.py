import numpy as np
import pytest

from hyperheuristic import Hierarchy, Random, Solution


@pytest.mark.parametrize("before", [0, 10, 5000])
@pytest.mark.parametrize("within", [0, 10, 9000])
def test_a_trial_and_a_step_are_undone_even_past_a_full_journal(before, within):
    solution, random = Solution(50), Random(before + within)

    def scribble(count):
        for _ in range(count):
            solution.write(solution.genes, random.below(50), random.below(1000))
        solution.cost += 1

    scribble(20)
    solution.begin_step()
    at_step = solution.cells.copy()
    scribble(before)
    solution.begin_trial()
    at_trial = solution.cells.copy()
    for _ in range(2):
        scribble(within)
        solution.undo_trial()
        assert np.array_equal(solution.cells, at_trial)
        assert solution.cost == 2
    scribble(3)
    solution.undo_step()
    assert np.array_equal(solution.cells, at_step)
    assert solution.cost == 1


def test_assigning_to_the_genes_fills_them():
    solution = Solution(3)
    solution.genes = [4, 5, 6]
    assert solution.cells[:3].tolist() == [4, 5, 6]


def test_a_hierarchy_of_uneven_classifiers():
    hierarchy = Hierarchy([[6], [4, 2], [2, 2, 2]], rule_levels=[1, 2])
    assert hierarchy.start.tolist() == [0, 0, 4, 0, 2, 4]
    assert hierarchy.parent.tolist() == [0, 0, 0, 1, 1, 2]
    assert [hierarchy.below(*at) for at in [(0, 2), (1, 2), (2, 2), (4, 1)]] == [
        (3, 6),
        (3, 5),
        (5, 6),
        (4, 5),
    ]
    hierarchy.tally[1], hierarchy.tally[4] = (7, 9), (0, 2)
    assert (hierarchy.count(4, 0), hierarchy.total(4)) == (7, 9)


def test_random_numbers_are_splitmix64():
    # The first outputs of the reference implementation for the seed 0.
    random = Random(0)
    assert [random.bits(), random.bits()] == [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4]
    assert {random.other_than(1, 3) for _ in range(50)} == {0, 2}
