"""A crossover that passes on edges, wherever the two tours start and whichever way they run."""

from hyperheuristic.compiler import compiled
from hyperheuristic.run import Run
from problems.tsp.tour import COPIES_AN_EVALUATION, Tour

_LONGEST_PATH = 250


@compiled
def path_crossover(tour: Tour, run: Run) -> None:
    """Take on a path of the mate, from an edge that this tour lacks, by 2-opt moves."""
    mate, size, distances = run.mate, len(tour.genes), tour.distances
    start = _differing_edge(tour, run)
    edges = min(1 + run.random.below(5 + int(run.intensity * _LONGEST_PATH)), size - 1)
    step = 1
    for place in range(start, start + edges):
        a, c = mate[place % size], mate[(place + 1) % size]
        b, d = tour.beside(a, step), tour.beside(c, step)
        if b != c:
            removed = distances.between(a, b) + distances.between(c, d)
            tour.shorten(removed - distances.between(a, c) - distances.between(b, d))
            tour.exchange(a, b, c, d, run)
            tour.wake_edge(a, c)
            tour.wake_edge(b, d)
            step = 1 if tour.beside(a, 1) == c else -1
    run.charge(edges)


@compiled
def _differing_edge(tour: Tour, run: Run) -> int:
    """The place in the mate where one begins; any place, if the tours are the same."""
    mate, place = run.mate, run.random.below(len(run.mate))
    looked = 0
    while looked < len(mate) and tour.adjacent(mate[place], mate[place - 1]):
        place = place + 1 if place + 1 < len(mate) else 0
        looked += 1
    run.charge(looked // COPIES_AN_EVALUATION)
    return place - 1 if place else len(mate) - 1
