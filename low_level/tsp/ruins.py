"""Take cities out, and put each back where it adds least."""

import numpy as np

from hyperheuristic.compiler import Ints, compiled
from hyperheuristic.run import Run
from problems.tsp.tour import COPIES_AN_EVALUATION, NO_CITY, Tour

_PREVIOUS, _NEXT = range(2)
_MOST_REMOVED = 60


@compiled
def reinsert_nearby(tour: Tour, run: Run) -> None:
    """Reinsert up to 64 cities that lie close together, by intensity."""
    removed, near = _begin(tour, run), tour.distances.near
    removed[0] = run.random.below(len(tour.genes))
    anchor, count, searched = _unlink(tour, removed[0]), 1, 0
    while searched < count < len(removed):
        for city in near[removed[searched]]:
            if count < len(removed) and tour.links[city, _NEXT] != NO_CITY:
                removed[count] = city
                anchor = _unlink(tour, city)
                count += 1
        searched += 1
    _reinsert(tour, removed[:count], anchor, run)


@compiled
def reinsert_segment(tour: Tour, run: Run) -> None:
    """Reinsert up to 64 successive cities, by intensity."""
    removed = _begin(tour, run)
    city = anchor = run.random.below(len(tour.genes))
    for index in range(len(removed)):
        removed[index] = city
        anchor = _unlink(tour, city)
        city = tour.beside(city, 1)
    _reinsert(tour, removed, anchor, run)


@compiled
def _begin(tour: Tour, run: Run) -> Ints:
    """Write the tour as a linked list. Gives room for as many cities as are to be removed."""
    last = np.uint32(tour.genes[-1])
    for gene in tour.genes:
        city = np.uint32(gene)
        tour.links[last, _NEXT], tour.links[city, _PREVIOUS] = city, last
        last = city
    run.charge(len(tour.genes) // COPIES_AN_EVALUATION)
    count = 2 + run.random.below(3 + int(run.intensity * _MOST_REMOVED))
    return tour.marks[: max(1, min(count, len(tour.genes) - 1))]


@compiled
def _unlink(tour: Tour, city: int) -> int:
    """Gives the city before the gap."""
    links = tour.links
    before: int = links[city, _PREVIOUS]
    after = links[city, _NEXT]
    links[before, _NEXT], links[after, _PREVIOUS] = after, before
    links[city, _NEXT] = NO_CITY
    return before


@compiled
def _reinsert(tour: Tour, removed: Ints, anchor: int, run: Run) -> None:
    """Each city goes beside one of its neighbours, or beside the last one put back."""
    links, distances = tour.links, tour.distances
    if len(tour.genes) == 1:
        return
    run.random.shuffle(removed)
    for city in removed:
        best, least = anchor, np.inf
        for rank in range(-1, distances.near.shape[1]):
            host = anchor if rank < 0 else distances.neighbour(city, rank)
            if links[host, _NEXT] == NO_CITY:
                continue
            for side in (_NEXT, _PREVIOUS):
                before = host if side == _NEXT else links[host, _PREVIOUS]
                after = links[before, _NEXT]
                added = distances.between(before, city) + distances.between(city, after)
                added -= distances.between(before, after)
                if added < least:
                    best, least = before, added
            run.charge(2)
        after = links[best, _NEXT]
        links[city, _PREVIOUS], links[city, _NEXT] = best, after
        links[best, _NEXT] = links[after, _PREVIOUS] = anchor = city
    city = tour.genes[0]
    for place in range(len(tour.genes)):
        tour.draft[place] = city
        city = links[np.uint32(city), _NEXT]
    tour.adopt(0, len(tour.genes), run)
