"""Random changes to an order, each within a stretch no longer than the solution's reach."""

from hyperheuristic.compiler import compiled, copy, inlined
from hyperheuristic.run import Run
from problems.permutation import Permutation, move

_MOST_MOVES = 6
_MOST_SCRAMBLED = 20


@compiled
def draft_stretch(solution: Permutation, length: int, run: Run) -> tuple[int, int]:
    """Copy a random stretch of the genes to the draft. Gives its start and stop."""
    length = min(length, len(solution.genes))
    start = run.random.below(len(solution.genes) - length + 1)
    copy(solution.draft[start : start + length], solution.genes[start:])
    return start, start + length


@inlined
def _moves(solution: Permutation, run: Run) -> int:
    return 1 + int(run.intensity * _MOST_MOVES) if solution.reach > 1 else 0


@compiled
def swap(solution: Permutation, run: Run) -> None:
    """Exchange 1 to 7 random pairs of elements, by intensity."""
    start, stop = draft_stretch(solution, solution.reach, run)
    stretch = solution.draft[start:stop]
    for _ in range(_moves(solution, run)):
        one = run.random.below(len(stretch))
        other = run.random.other_than(one, len(stretch))
        stretch[one], stretch[other] = stretch[other], stretch[one]
    solution.adopt(start, stop, run)


@compiled
def shift(solution: Permutation, run: Run) -> None:
    """Move 1 to 7 random elements to random places, by intensity."""
    start, stop = draft_stretch(solution, solution.reach, run)
    stretch = solution.draft[start:stop]
    for _ in range(_moves(solution, run)):
        source = run.random.below(len(stretch))
        move(stretch, source, run.random.other_than(source, len(stretch)))
    solution.adopt(start, stop, run)


@compiled
def scramble(solution: Permutation, run: Run) -> None:
    """Shuffle 3 to 23 successive elements, by intensity."""
    start, stop = draft_stretch(solution, 3 + int(run.intensity * _MOST_SCRAMBLED), run)
    run.random.shuffle(solution.draft[start:stop])
    solution.adopt(start, stop, run)
