"""Packing the pool one bin at a time, each as full as a sampled search for subset sums finds."""

from typing import TYPE_CHECKING

from hyperheuristic.compiler import compiled, copy, inlined
from hyperheuristic.run import Run
from problems.bin_packing.workspace import sort

if TYPE_CHECKING:
    from problems.bin_packing.packing import Packing

MOVE_EFFORT = 2  # The evaluations that moving an item is charged.


@compiled
def pack_pool(packing: "Packing", run: Run, tries: int) -> None:
    """Open a bin for the largest item, and complete it with the fullest of the subsets tried."""
    workspace = packing.workspace
    sort(workspace.pool[: workspace.pooled])
    while workspace.pooled:
        count = _fullest_filling(packing, run, 0 if run.spent() else tries)
        target, places = packing.empty_bin(), workspace.best_filling[:count]
        sort(places)
        for place in places[::-1]:
            packing.put_in(workspace.pool[place], target)
            copy(workspace.pool[place:], workspace.pool[place + 1 : workspace.pooled])
            workspace.pooled -= 1
        run.charge(MOVE_EFFORT * count)


@compiled
def _fullest_filling(packing: "Packing", run: Run, tries: int) -> int:
    """Leave places in the pool in `best_filling`, and give their number.

    A filling grows by random items that fit. At each length it is tried with the largest item
    that still fits, so short fillings of large items are found first, and small items are saved.
    """
    workspace, sizes = packing.workspace, packing.sizes
    pool, filling = workspace.pool, workspace.filling
    filling[0] = workspace.best_filling[0] = 0
    start = least = packing.capacity - sizes[pool[0]]
    best_count, tried = 1, 0
    while True:
        room, count = start, 1
        while least > 0:
            tried += 1
            closer = _largest_untaken(packing, room)
            if closer == workspace.pooled:
                break
            if room - sizes[pool[closer]] < least:
                least, best_count = room - sizes[pool[closer]], count + 1
                filling[count] = closer
                copy(workspace.best_filling, filling[:best_count])
            # A drawn item should leave room for one more.
            lowest = _largest_untaken(packing, room - sizes[pool[workspace.pooled - 1]])
            if lowest == workspace.pooled:
                break
            drawn = run.random.between(lowest, workspace.pooled)
            while workspace.taken[drawn]:
                drawn -= 1
            workspace.taken[drawn], filling[count] = True, drawn
            room, count = room - sizes[pool[drawn]], count + 1
        for place in filling[1:count]:
            workspace.taken[place] = False
        if least == 0 or count == 1 or best_count == workspace.pooled or tried >= tries:
            run.charge(tried)
            return best_count


@inlined
def _largest_untaken(packing: "Packing", room: int) -> int:
    """The first place after 0 whose item fits, or the size of the pool."""
    workspace = packing.workspace
    low, high = 1, workspace.pooled
    while low < high:
        middle = (low + high) >> 1
        if packing.sizes[workspace.pool[middle]] > room:
            low = middle + 1
        else:
            high = middle
    while low < workspace.pooled and workspace.taken[low]:
        low += 1
    return low
