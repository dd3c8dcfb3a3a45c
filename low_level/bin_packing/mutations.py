"""Mutations of a packing."""

from hyperheuristic.codes import NONE
from hyperheuristic.compiler import compiled
from hyperheuristic.run import Run
from low_level.bin_packing.exchanges import draw_items, draw_supplier, exchange
from problems.bin_packing.minimum_slack import MOVE_EFFORT
from problems.bin_packing.packing import FULL, LOOSE, Packing

_MOST_SWAPS = 10
_MOST_SPLITS = 4
_MOST_PASSES = 1000


@compiled
def swap_similar(packing: Packing, run: Run) -> None:
    """Swap an item of a bin that has slack for any larger one that fits there."""
    random, sizes = run.random, packing.sizes
    for _ in range(1 + int(run.intensity * _MOST_SWAPS)):
        run.charge(1)
        one = packing.draw(LOOSE, random)
        draw_items(packing, random, one, 1)
        item = packing.workspace.listed[0]
        first = packing.largest_within(sizes[item] + packing.slack(one))
        stop = packing.largest_within(sizes[item])
        larger = random.between(first, stop)
        other = packing.genes[larger]
        if first < stop and other != one:
            packing.take_out(item)
            packing.take_out(larger)
            packing.put_in(item, other)
            packing.put_in(larger, one)
            run.charge(2 * MOVE_EFFORT)


@compiled
def split_bin(packing: Packing, run: Run) -> None:
    """Move every other item of a bin into a new one."""
    for _ in range(1 + int(run.intensity * _MOST_SPLITS)):
        item = packing.after[packing.first[packing.draw(FULL, run.random)]]
        target = NONE if item == NONE else packing.empty_bin()
        while item != NONE:
            staying = packing.after[item]
            packing.take_out(item)
            packing.put_in(item, target)
            run.charge(MOVE_EFFORT)
            item = NONE if staying == NONE else packing.after[staying]


@compiled
def pass_slack(packing: Packing, run: Run) -> None:
    """Pass slack from bin to bin by exchanges that are no worse, until it meets other slack."""
    for _ in range(1 + int(run.intensity * _MOST_PASSES)):
        if packing.ends[LOOSE] == 0 or run.spent():
            return
        needy = packing.draw(LOOSE, run.random)
        supplier = draw_supplier(packing, run.random, needy)
        run.charge(1)
        if supplier != needy:
            exchange(packing, run, needy, supplier, 2, True)
