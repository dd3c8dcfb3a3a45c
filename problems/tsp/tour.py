"""A tour in search: an array of cities, and queues of those that are worth a look."""

from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from hyperheuristic.compiler import Ints, Ints2, Longs, array_of, compiled, inlined
from hyperheuristic.run import Run
from problems.permutation import Permutation
from problems.tsp import greedy
from problems.tsp.distances import Distances
from problems.tsp.instance import Instance

CLIMBERS = 3  # Each hill climber has don't-look bits of its own.
DEEPEST_CHAIN = 25
NO_CITY = -1
COPIES_AN_EVALUATION = 8

_REACH = 50
_LONGEST_JOURNALLED = 200  # A longer change is quicker to undo from a snapshot.
_NOISE = 1e-11  # Of the instance's width: a gain below this may be a rounding error.


class Tour(Permutation):
    """A city is woken when one of its edges changes, and sleeps once a hill climber has looked.

    The queues are not restored with the cells, which at worst costs a needless look. A new tour
    is swept once from `unswept`, which is in the cells, so that each individual has its own.
    """

    place: Ints  # Where each city is in the genes.
    unswept: Ints  # [climber]: it has yet to look at the cities below this number.
    distances: Distances
    builder: greedy.Greedy
    least_gain: float
    awake: Annotated[NDArray[Any], array_of(np.uint8, 1)]  # A bit for each climber.
    queues: Ints2
    queued: Longs
    links: Ints2  # Scratch: the tour as a linked list.
    moves: Ints2  # Scratch: the cities of each move in a chain.

    def __init__(self, instance: Instance) -> None:
        size = instance.size
        super().__init__(size, _REACH, place=size, unswept=CLIMBERS)
        self.distances = Distances(instance)
        self.builder = greedy.Greedy(self.distances)
        self.awake, self.queued = np.zeros(size), np.zeros(CLIMBERS)
        self.queues, self.links = np.zeros((CLIMBERS, size)), np.zeros((size, 2))
        self.moves = np.zeros((DEEPEST_CHAIN + 1, 6))
        if instance.matrix is None:
            self.drifts = not instance.rounded
        else:
            self.drifts = bool((instance.matrix % 1).any())
        longest = instance.distances(0, np.arange(size)).max()
        self.least_gain = _NOISE * longest if self.drifts else 0.5

    @compiled
    def construct(self, run: Run) -> None:
        greedy.build(self.builder, self.genes, run)
        for place in range(len(self.genes)):
            self.place[self.genes[place]] = place
        self.awake[:] = 0
        self.queued[:] = 0
        self.unswept[:] = len(self.genes)

    @compiled
    def rescore(self) -> None:
        """The old places show which edges a heuristic without deltas has changed."""
        length, last = 0.0, self.genes[-1]
        for city in self.genes:
            length += self.distances.between(last, city)
            if not self.adjacent(last, city):
                self.wake_edge(last, city)
            last = city
        for place in range(len(self.genes)):
            self.place[self.genes[place]] = place
        self.objective = self.cost = length

    @inlined
    def beside(self, city: int, step: int) -> int:
        """The next city for a step of 1, the previous for -1."""
        place, size = self.place[np.uint64(city)] + step, len(self.genes)
        place = 0 if place == size else size - 1 if place < 0 else place
        return np.int64(self.genes[np.uint64(place)])  # type: ignore[return-value]

    @inlined
    def steps(self, start: int, city: int, step: int) -> int:
        """How many steps lead from `start` to `city`."""
        count: int = (self.place[np.uint64(city)] - self.place[np.uint64(start)]) * step
        return count + len(self.genes) if count < 0 else count

    @inlined
    def adjacent(self, one: int, other: int) -> bool:
        apart = abs(self.place[np.uint64(one)] - self.place[np.uint64(other)])
        return bool(apart == 1 or apart == len(self.genes) - 1)

    @inlined
    def shorten(self, gain: float) -> None:
        self.objective = self.cost = self.cost - gain

    @compiled
    def wake(self, city: int) -> None:
        for climber in range(CLIMBERS):
            if not self.awake[city] >> climber & 1:
                self.queues[climber, self.queued[climber]] = city
                self.queued[climber] += 1
        self.awake[city] = (1 << CLIMBERS) - 1

    @inlined
    def wake_edge(self, one: int, other: int) -> None:
        self.wake(one)
        self.wake(other)

    @compiled
    def next_awake(self, climber: int) -> int:
        """A city for the climber to look at, which then sleeps; or NO_CITY."""
        if self.queued[climber]:
            self.queued[climber] -= 1
            city: int = self.queues[climber, self.queued[climber]]
            self.awake[city] ^= 1 << climber
            return city
        if self.unswept[climber]:
            self.add(self.unswept, climber, -1)
            return int(self.unswept[climber])
        return NO_CITY

    @compiled
    def exchange(self, a: int, b: int, c: int, d: int, run: Run) -> None:
        """Replace edges a-b and c-d, which point the same way, by a-c and b-d. Scores are left."""
        genes, size = self.genes, len(self.genes)
        if self.beside(a, 1) != b:
            a, b, c, d = b, a, d, c
        count = self.steps(b, c, 1) + 1
        if 2 * count > size:  # Reversing the rest gives the same tour.
            b, c, count = d, a, size - count
        low, high = self.place[b], self.place[c]
        journalled = count <= _LONGEST_JOURNALLED
        if not journalled:
            self.save()
        for _ in range(count // 2):
            one, other = genes[np.uint64(low)], genes[np.uint64(high)]
            self._put(other, low, journalled)
            self._put(one, high, journalled)
            low = low + 1 if low + 1 < size else 0
            high = high - 1 if high else size - 1
        run.charge(count // COPIES_AN_EVALUATION)

    @compiled
    def adopt(self, start: int, stop: int, run: Run) -> None:
        genes, draft = self.genes, self.draft
        journalled = stop - start <= _LONGEST_JOURNALLED
        if not journalled:
            self.save()
        added = self._new_edges(start, stop)
        for place in range(start, stop):
            city, draft[place] = draft[place], genes[place]
            if city != genes[place]:
                self._put(city, place, journalled)
        self.shorten(self._new_edges(start, stop) - added)
        run.charge(1 + 2 * (stop - start) // COPIES_AN_EVALUATION)

    @compiled
    def _new_edges(self, start: int, stop: int) -> float:
        """The length of the draft's edges that the tour lacks. Their cities are woken."""
        size, length = len(self.genes), 0.0
        whole = stop - start == size
        last = self.draft[-1] if whole else self.genes[start - 1]
        for place in range(start, stop if whole else stop + 1):
            city = self.draft[place] if place < stop else self.genes[place % size]
            if not self.adjacent(last, city):
                length += self.distances.between(last, city)
                self.wake_edge(last, city)
            last = city
        return length

    @inlined
    def _put(self, city: int, place: int, journalled: bool) -> None:
        if journalled:
            self.write(self.genes, place, city)
            self.write(self.place, city, place)
        else:
            self.genes[np.uint64(place)] = city
            self.place[np.uint64(city)] = place
