"""Crossovers of two orders. The stretch that the mate decides is longer at a higher intensity."""

from hyperheuristic.compiler import compiled, copy, inlined
from hyperheuristic.run import Run
from low_level.permutation.mutations import draft_stretch
from problems.permutation import Permutation

_COPIES_AN_EVALUATION = 16


@inlined
def _draw_stretch(solution: Permutation, run: Run) -> tuple[int, int]:
    size = len(solution.genes)
    run.charge(size // _COPIES_AN_EVALUATION)
    longest = 1 + int(size * min(1.0, 0.1 + 2 * run.intensity))
    return draft_stretch(solution, 2 + run.random.below(longest), run)


@compiled
def order_crossover(solution: Permutation, run: Run) -> None:
    """Put the elements of a stretch in the order that they have in the mate."""
    start, stop = _draw_stretch(solution, run)
    inside = solution.marks
    inside[:] = 0
    for element in solution.genes[start:stop]:
        inside[element] = 1
    place = start
    for element in run.mate:
        if inside[element]:
            solution.draft[place] = element
            place += 1
    solution.adopt(start, stop, run)


@compiled
def partially_mapped_crossover(solution: Permutation, run: Run) -> None:
    """Take a stretch from the mate, by exchanging each of its elements into place."""
    start, stop = _draw_stretch(solution, run)
    child, places = solution.draft, solution.marks
    copy(child, solution.genes)
    for place in range(len(child)):
        places[child[place]] = place
    for place in range(start, stop):
        wanted, ousted = run.mate[place], child[place]
        vacated = places[wanted]
        child[place], child[vacated] = wanted, ousted
        places[wanted], places[ousted] = place, vacated
    solution.adopt(0, len(child), run)
