"""What heuristics remember beside the assignment. It stays valid when that is replaced."""

import numpy as np

from hyperheuristic.compiler import Ints, Longs, Struct, compiled, inlined


class Marked(Struct):
    """A set of small numbers that lists its members in the order of their coming."""

    members: Ints
    holds: Ints
    count: int

    def __init__(self, size: int) -> None:
        self.members, self.holds = np.zeros(size), np.zeros(size)

    @inlined
    def include(self, member: int) -> None:
        if not self.holds[np.uint32(member)]:
            self.holds[np.uint32(member)] = True
            self.members[np.uint32(self.count)] = member
            self.count += 1

    @inlined
    def drop_at(self, place: int) -> None:
        """The last member takes the place."""
        self.count -= 1
        self.holds[np.uint32(self.members[place])] = False
        self.members[place] = self.members[np.uint32(self.count)]

    @inlined
    def clear(self) -> None:
        for place in range(self.count):
            self.holds[np.uint32(self.members[place])] = False
        self.count = 0


class Weights(Struct):
    """Clause weights that last from one walk to the next."""

    of: Longs
    heavy: Marked  # The clauses that weigh more than 1.

    def __init__(self, clauses: int) -> None:
        self.of, self.heavy = np.ones(clauses), Marked(clauses)

    @inlined
    def forget(self) -> None:
        self.of[:] = 1
        self.heavy.clear()


class Memory(Struct):
    flips: int
    flipped_at: Longs  # The value of `flips` at each variable's last flip.

    # Within one walk.
    fewest: int  # False clauses at its best point.
    strayed: Marked  # The variables flipped since then,
    best_value: Ints  # and their values there.

    # Within one rebuilding or crossover.
    chosen: Marked
    free: Ints
    implied: Marked  # Literals.

    # For the clause-weighting walks.
    lasting: Weights
    fleeting: Weights
    gain: Longs  # The weight that a flip makes, less the weight that it breaks.
    promising: Marked  # Every variable with a positive gain, and some that had one.

    def __init__(self, variables: int, clauses: int) -> None:
        self.flipped_at, self.gain = np.zeros(variables), np.zeros(variables)
        self.best_value, self.free = np.zeros(variables), np.zeros(variables)
        self.strayed, self.chosen, self.promising = (Marked(variables) for _ in range(3))
        self.implied = Marked(2 * variables)
        self.lasting, self.fleeting = Weights(clauses), Weights(clauses)

    @compiled
    def forget(self) -> None:
        self.flips = 0
        self.flipped_at[:] = 0
        self.free[:] = False
        self.lasting.forget()
        self.fleeting.forget()

    @inlined
    def older(self, variable: int, other: int) -> bool:
        """Whether `variable` has gone unflipped for longer."""
        return bool(self.flipped_at[np.uint32(variable)] < self.flipped_at[np.uint32(other)])
