"""A chain of sequential 3-opt moves, in the manner of Lin and Kernighan (1973).

The names are theirs: edges t1-t2, t3-t4 and t5-t6 are removed, and t2-t3, t4-t5 and t6-t1 added.
If no such move shortens the tour, the most promising is made all the same, and the next one
starts by removing t6-t1 again. A chain that comes to nothing is undone.
"""

from hyperheuristic.compiler import Ints, compiled, inlined
from hyperheuristic.run import Run
from problems.tsp.tour import DEEPEST_CHAIN, NO_CITY, Tour


@compiled
def chain_from(tour: Tour, t1: int, step: int, run: Run) -> None:
    """Try to shorten the tour by a chain that first removes an edge of t1."""
    t2 = tour.beside(t1, step)
    gain, deepest = tour.distances.between(t1, t2), int(run.intensity * DEEPEST_CHAIN)
    tour.begin_trial()
    for depth in range(deepest + 1):
        gain, closed = _best_move(tour, t1, t2, gain, depth, run)
        if gain <= 0 or (depth == deepest and not closed):
            break
        move = tour.moves[depth]
        _make(tour, move, run)
        if closed:
            tour.shorten(gain)
            for city in tour.moves[: depth + 1].flat:
                if city != NO_CITY:
                    tour.wake(city)
            return
        t2 = move[5]
    tour.undo_trial()


@compiled
def _best_move(
    tour: Tour, t1: int, t2: int, gain: float, depth: int, run: Run
) -> tuple[float, bool]:
    """Write a move to `tour.moves[depth]`, and give its gain and whether it closes the chain.

    That is the first 2-opt or 3-opt move to shorten the tour, or else the 3-opt move with the
    most gain before t6-t1 is added. The gain is 0 if there is none.
    """
    distances, move = tour.distances, tour.moves[depth]
    step = 1 if tour.beside(t1, 1) == t2 else -1
    best, width = 0.0, distances.near.shape[1]
    run.charge(1)
    for rank in range(width):
        t3, g1 = distances.neighbour(t2, rank), gain - distances.near_length[t2, rank]
        if g1 <= 0:
            break
        if tour.adjacent(t2, t3):
            continue
        to_t3 = tour.steps(t2, t3, step)
        for side in (-step, step):
            t4 = tour.beside(t3, side)
            if t4 == t1 or _was_added(tour, t3, t4, depth):
                continue
            g2 = g1 + distances.between(t3, t4)
            run.charge(1)
            if side != step and g2 - distances.between(t4, t1) > tour.least_gain:
                _note(move, t1, t2, t3, t4, NO_CITY, NO_CITY)
                return g2 - distances.between(t4, t1), True
            for second_rank in range(width):
                t5 = distances.neighbour(t4, second_rank)
                g3 = g2 - distances.near_length[t4, second_rank]
                if g3 <= 0:
                    break
                if t5 == t1 or tour.adjacent(t4, t5):
                    continue
                inside = tour.steps(t2, t5, step) < to_t3
                for turn in (step, -step):
                    if not _gives_a_tour(side == step, inside, turn == step):
                        continue
                    t6 = tour.beside(t5, turn)
                    if t6 == t1:
                        continue
                    g4 = g3 + distances.between(t5, t6)
                    closing = g4 - distances.between(t6, t1)
                    run.charge(1)
                    if closing > tour.least_gain:
                        _note(move, t1, t2, t3, t4, t5, t6)
                        return closing, True
                    if g4 > best and not _was_added(tour, t5, t6, depth):
                        best = g4
                        _note(move, t1, t2, t3, t4, t5, t6)
    return best, False


@inlined
def _gives_a_tour(t4_follows: bool, t5_inside: bool, t6_follows: bool) -> bool:
    """If t4 follows t3, then t2 to t3 has become a cycle, which t5-t6 must open."""
    return t5_inside if t4_follows else t5_inside == t6_follows


@compiled
def _make(tour: Tour, move: Ints, run: Run) -> None:
    t1, t2, t3, t4, t5, t6 = move[0], move[1], move[2], move[3], move[4], move[5]
    step = 1 if tour.beside(t1, 1) == t2 else -1
    if tour.beside(t3, step) != t4:
        tour.exchange(t1, t2, t4, t3, run)
        if t5 != NO_CITY:
            tour.exchange(t1, t4, t6, t5, run)
    elif tour.beside(t5, step) == t6:  # t1 [t2 t5] [t6 t3] t4 becomes t1 [t6 t3] [t2 t5] t4.
        tour.exchange(t1, t2, t3, t4, run)
        tour.exchange(t1, t3, t6, t5, run)
        tour.exchange(t3, t5, t2, t4, run)
    else:  # t1 [t2 t6] [t5 t3] t4 becomes t1 [t6 t2] [t3 t5] t4.
        tour.exchange(t1, t2, t6, t5, run)
        tour.exchange(t2, t5, t3, t4, run)


@inlined
def _note(move: Ints, t1: int, t2: int, t3: int, t4: int, t5: int, t6: int) -> None:
    move[0], move[1], move[2], move[3], move[4], move[5] = t1, t2, t3, t4, t5, t6


@inlined
def _was_added(tour: Tour, one: int, other: int, depth: int) -> bool:
    """A chain does not remove an edge that it has added."""
    for earlier in range(depth):
        for end in (1, 3):
            a, b = tour.moves[earlier, end], tour.moves[earlier, end + 1]
            if (a == one and b == other) or (a == other and b == one):
                return True
    return False
