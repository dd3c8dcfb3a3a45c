"""Packing the pool one bin at a time, each as full as a sampled search for subset sums finds."""

from typing import TYPE_CHECKING

from hyperheuristic.compiler import compiled, copy, inlined
from hyperheuristic.run import Run
from problems.bin_packing.workspace import sort

if TYPE_CHECKING:
    from problems.bin_packing.packing import Packing

MOVE_EFFORT = 2  # The evaluations that moving an item is charged.
LARGEST_POOL = 10_000  # Taking an item from the pool costs time in proportion to its size.

# Which item opens a bin, and what its filling makes the most of. Always opening with the largest
# uses up the small items early, and leaves middling ones that do not fit together.
LARGEST_FIRST, ANY_FIRST, BY_PRICE = range(3)


@compiled
def pack_pool(packing: "Packing", run: Run, tries: int, manner: int) -> None:
    """Open a bin for an item, and complete it with the best of the subsets tried.

    Items of more than half a bin go first in any manner, as no two of them can share.
    """
    workspace = packing.workspace
    pool = workspace.pool
    sort(pool[: workspace.pooled])
    while workspace.pooled:
        in_order = manner == LARGEST_FIRST or 2 * packing.sizes[pool[0]] > packing.capacity
        opener = 0 if in_order else run.random.below(workspace.pooled)
        count = _best_filling(packing, run, opener, 0 if run.spent() else tries, manner == BY_PRICE)
        target, places = packing.empty_bin(), workspace.best_filling[:count]
        sort(places)
        for place in places[::-1]:
            packing.put_in(pool[place], target)
            copy(pool[place:], pool[place + 1 : workspace.pooled])
            workspace.pooled -= 1
        run.charge(MOVE_EFFORT * count)


@compiled
def _best_filling(packing: "Packing", run: Run, opener: int, tries: int, priced: bool) -> int:
    """Leave places in the pool in `best_filling`, and give their number.

    A filling grows by random items that fit. At each length it is tried with the largest item
    that still fits, so short fillings of large items are found first, and small items are saved.
    """
    workspace, sizes = packing.workspace, packing.sizes
    pool, filling, taken = workspace.pool, workspace.filling, workspace.taken
    filling[0] = workspace.best_filling[0] = opener
    taken[opener] = True
    start = packing.capacity - sizes[pool[opener]]
    best, best_count, tried, perfect = 0.0, 1, 0, False
    while True:
        room, worth, count = start, 0.0, 1
        while not perfect:
            tried += 1
            closer = _largest_untaken(packing, room)
            if closer == workspace.pooled:
                break
            closed = worth + _worth(packing, closer, priced)
            if closed > best:
                best, best_count, filling[count] = closed, count + 1, closer
                copy(workspace.best_filling, filling[:best_count])
                perfect = not priced and sizes[pool[closer]] == room
            # A drawn item should leave room for one more.
            lowest = _largest_untaken(packing, room - sizes[pool[workspace.pooled - 1]])
            if lowest == workspace.pooled:
                break
            drawn = run.random.between(lowest, workspace.pooled)
            while taken[drawn]:
                drawn -= 1
            taken[drawn], filling[count] = True, drawn
            room, count = room - sizes[pool[drawn]], count + 1
            worth += _worth(packing, drawn, priced)
        for place in filling[1:count]:
            taken[place] = False
        if perfect or count == 1 or best_count == workspace.pooled or tried >= tries:
            taken[opener] = False
            run.charge(tried)
            return best_count


@inlined
def _worth(packing: "Packing", place: int, priced: bool) -> float:
    item = packing.workspace.pool[place]
    return packing.prices.of(item) if priced else float(packing.sizes[item])


@inlined
def _largest_untaken(packing: "Packing", room: int) -> int:
    """The first place whose item fits, or the size of the pool."""
    workspace = packing.workspace
    low, high = 0, workspace.pooled
    while low < high:
        middle = (low + high) >> 1
        if packing.sizes[workspace.pool[middle]] > room:
            low = middle + 1
        else:
            high = middle
    while low < workspace.pooled and workspace.taken[low]:
        low += 1
    return low
