"""Hill climbers that look only at woken cities, and join them only to their neighbours."""

from hyperheuristic.compiler import compiled
from hyperheuristic.run import Run
from low_level.tsp.lin_kernighan import chain_from
from problems.tsp.tour import NO_CITY, Tour

TWO_OPT, OR_OPT, LIN_KERNIGHAN = range(3)

_LONGEST_SEGMENT = 11
_MOST_EFFORT = 50_000


@compiled
def climb(tour: Tour, run: Run, climber: int) -> None:
    """Improve from each woken city in turn.

    A call that has gained ends after an effort that grows with the intensity, or half of what is
    left: a step that passes the budget is thrown away. The next call goes on from there.
    """
    effort = min(int(_MOST_EFFORT * (0.02 + run.intensity)), (run.limit - run.evaluations) // 2)
    before, enough = tour.cost, run.evaluations + effort
    while not run.spent() and (tour.cost == before or run.evaluations < enough):
        city = tour.next_awake(climber)
        if city == NO_CITY:
            return
        for step in (1, -1):
            if climber == TWO_OPT:
                _two_opt(tour, city, step, run)
            elif climber == OR_OPT:
                _or_opt(tour, city, step, run)
            else:
                chain_from(tour, city, step, run)


@compiled
def _two_opt(tour: Tour, a: int, step: int, run: Run) -> None:
    distances, b = tour.distances, tour.beside(a, step)
    removed = distances.between(a, b)
    run.charge(1)
    for rank in range(distances.near.shape[1]):
        gain = removed - distances.near_length[a, rank]
        if gain <= 0:
            return
        c = distances.neighbour(a, rank)
        d = tour.beside(c, step)
        gain += distances.between(c, d) - distances.between(b, d)
        run.charge(1)
        if gain > tour.least_gain:
            tour.exchange(a, b, c, d, run)
            tour.shorten(gain)
            tour.wake_edge(a, c)
            tour.wake_edge(b, d)
            return


@compiled
def _or_opt(tour: Tour, first: int, step: int, run: Run) -> None:
    """Move a segment that begins at `first`, so that `first` is beside one of its neighbours."""
    distances, before, last = tour.distances, tour.beside(first, -step), first
    cut = distances.between(before, first)
    longest = min(1 + int(run.intensity * (_LONGEST_SEGMENT - 1)), len(tour.genes) - 3)
    for length in range(1, longest + 1):
        after = tour.beside(last, step)
        saved = cut + distances.between(last, after) - distances.between(before, after)
        run.charge(1)
        for rank in range(distances.near.shape[1]):
            host, joined = distances.near[first, rank], distances.near_length[first, rank]
            if joined >= saved:
                break
            for side in (step, -step):
                other = tour.beside(host, side)
                if min(tour.steps(first, host, step), tour.steps(first, other, step)) < length:
                    continue
                gain = saved - joined + distances.between(host, other)
                gain -= distances.between(last, other)
                run.charge(1)
                if gain > tour.least_gain:
                    _move_segment(tour, first, last, step, host, other, run)
                    tour.shorten(gain)
                    return
        last = after


@compiled
def _move_segment(
    tour: Tour, first: int, last: int, step: int, host: int, other: int, run: Run
) -> None:
    """Make host-first...last-other, by two or three reversals."""
    before, after = tour.beside(first, -step), tour.beside(last, step)
    forwards = tour.beside(host, step) == other
    left, right = (host, other) if forwards else (other, host)
    tour.exchange(before, first, left, right, run)
    tour.exchange(before, left, after, last, run)
    if forwards:
        tour.exchange(left, last, first, right, run)
    for city in (before, first, last, after, host, other):
        tour.wake(city)
