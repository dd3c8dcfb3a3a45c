"""Exchanges of items between two bins, and the choice of bins that may fill each other."""

from hyperheuristic.codes import NONE
from hyperheuristic.compiler import compiled, inlined
from hyperheuristic.random import Random
from hyperheuristic.run import Run
from problems.bin_packing.minimum_slack import MOVE_EFFORT
from problems.bin_packing.packing import Packing
from problems.bin_packing.workspace import MOST_DRAWN, MOST_LISTED

_SIZE = 0  # The column of a subset that precedes its items.
_PAIRS_AN_EVALUATION = 8


@compiled
def exchange(packing: Packing, run: Run, one: int, other: int, most: int, sideways: bool) -> bool:
    """Make the exchange of up to `most` items a side that leaves the two fills furthest apart.

    The sum of their squares then rises most. With `sideways`, one that leaves it level will do.
    Gives whether any was made.
    """
    ours = packing.workspace.subsets[0, : _list_subsets(packing, run.random, one, 0, most)]
    theirs = packing.workspace.subsets[1, : _list_subsets(packing, run.random, other, 1, most)]
    run.charge(1 + len(ours) * len(theirs) // _PAIRS_AN_EVALUATION)
    fill, total = packing.fill[one], packing.fill[one] + packing.fill[other]
    fullest = max(fill, total - fill) + (not sideways)
    given, taken, ties = NONE, NONE, 0
    for i in range(len(ours)):
        for j in range(len(theirs)):
            new = fill - ours[i, _SIZE] + theirs[j, _SIZE]
            fuller = max(new, total - new)
            if not fullest <= fuller <= packing.capacity:
                continue
            idle = new == fill and ours[i, 2] == NONE and theirs[j, 2] == NONE
            if idle or (ours[i, _SIZE] == fill and new == total - fill):
                continue  # Equal items, or the whole contents, would change places.
            ties = ties + 1 if fuller == fullest else 1
            fullest = fuller
            if ties == 1 or run.random.below(ties) == 0:
                given, taken = i, j
    if ties == 0:
        return False
    for item in (ours[given, 1], ours[given, 2], theirs[taken, 1], theirs[taken, 2]):
        if item != NONE:
            packing.take_out(item)
            run.charge(MOVE_EFFORT)
    for column in (1, 2):
        for item, target in ((ours[given, column], other), (theirs[taken, column], one)):
            if item != NONE:
                packing.put_in(item, target)
    return True


@compiled
def _list_subsets(packing: Packing, random: Random, source: int, side: int, most: int) -> int:
    """List the empty set, single items and, if `most` is 2, pairs. Gives their number."""
    items, subsets = packing.workspace.listed, packing.workspace.subsets[side]
    count = draw_items(packing, random, source, MOST_DRAWN)
    subsets[0, _SIZE], subsets[0, 1], subsets[0, 2] = 0, NONE, NONE
    row = 1
    for i in range(count):
        size = packing.sizes[items[i]]
        subsets[row, _SIZE], subsets[row, 1], subsets[row, 2] = size, items[i], NONE
        row += 1
        for j in range(i if most == 2 else 0):
            subsets[row, _SIZE] = size + packing.sizes[items[j]]
            subsets[row, 1], subsets[row, 2] = items[i], items[j]
            row += 1
    return row


@inlined
def draw_items(packing: Packing, random: Random, source: int, most: int) -> int:
    """Put up to `most` of a bin's items first in `workspace.listed`. Gives their number."""
    items, count, item = packing.workspace.listed, 0, packing.first[source]
    while item != NONE and count < MOST_LISTED:
        items[count] = item
        count, item = count + 1, packing.after[item]
    for place in range(most if count > most else 0):
        drawn = random.between(place, count)
        items[place], items[drawn] = items[drawn], items[place]
    return min(count, most)


@compiled
def draw_supplier(packing: Packing, random: Random, needy: int) -> int:
    """The bin of an item that best takes the place of the slack and one or two items of `needy`.

    It may be `needy` itself, or NONE if that item is out.
    """
    room = packing.slack(needy)
    for item in packing.workspace.listed[
        : draw_items(packing, random, needy, random.between(1, 3))
    ]:
        room += packing.sizes[item]
    if random.chance(0.5):
        # Two items may fill the room as well as one: look for the first of them.
        first = packing.largest_within(room - packing.sizes[-1])
        if first < len(packing.sizes):
            return int(packing.genes[random.between(first, len(packing.sizes))])
    first = min(packing.largest_within(room), len(packing.sizes) - 1)
    stop = packing.largest_within(packing.sizes[first] - 1)
    return int(packing.genes[random.between(first, stop)])
