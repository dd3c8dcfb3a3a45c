"""Empty some bins, and pack their items again."""

from hyperheuristic.codes import NONE
from hyperheuristic.compiler import compiled, copy, inlined
from hyperheuristic.run import Run
from low_level.bin_packing.exchanges import draw_supplier
from problems.bin_packing.minimum_slack import (
    ANY_FIRST,
    BY_PRICE,
    LARGEST_FIRST,
    LARGEST_POOL,
    MOVE_EFFORT,
    pack_pool,
)
from problems.bin_packing.packing import FULL, LOOSE, Packing
from problems.bin_packing.workspace import sort

TRIES = 30  # Fillings tried for each bin that is repacked.
_MOST_BINS = 25
_PRICED_TRIES = 60
_FEWEST_PRICED_BINS = 20
_MOST_PRICED_BINS = 1000
_BINS_COMPARED = 200
_BINS_AN_EVALUATION = 8


@compiled
def repack_emptiest(packing: Packing, run: Run) -> None:
    """Empty the emptiest bins and one other, and put the items back by best fit, largest first."""
    packing.spill(packing.draw(FULL, run.random))
    for _ in range(_draw_count(run) - 1):
        emptiest = _extreme_bin(packing, run, 0, -1)
        if emptiest != NONE:
            packing.spill(emptiest)
    workspace = packing.workspace
    items = workspace.pool[: workspace.pooled]
    sort(items)
    for item in items:
        target = _extreme_bin(packing, run, packing.sizes[item], 1)
        packing.put_in(item, packing.empty_bin() if target == NONE else target)
        run.charge(MOVE_EFFORT)
    workspace.pooled = 0


@compiled
def repack_related(packing: Packing, run: Run) -> None:
    """Empty bins that have slack and bins that could fill them, and repack by minimum slack."""
    needy = packing.draw(LOOSE, run.random)
    for _ in range(_draw_count(run) - 1):
        supplier = draw_supplier(packing, run.random, needy)
        packing.spill(needy)
        if packing.ends[FULL] == 0:
            break
        usable = supplier != NONE and supplier != needy and run.random.chance(0.7)
        needy = supplier if usable else packing.draw(LOOSE, run.random)
    packing.spill(needy)
    pack_pool(packing, run, TRIES, ANY_FIRST if run.random.chance(0.5) else LARGEST_FIRST)


@compiled
def repack_random(packing: Packing, run: Run) -> None:
    """Empty random bins, about half of them with slack, and repack by minimum slack."""
    for _ in range(min(_draw_count(run), packing.ends[FULL])):
        packing.spill(packing.draw(LOOSE if run.random.chance(0.5) else FULL, run.random))
    pack_pool(packing, run, TRIES, ANY_FIRST)


@compiled
def repack_by_price(packing: Packing, run: Run) -> None:
    """Empty many random bins, fill each for the highest sum of prices, and correct the prices.

    A full bin may squander small items that other bins need. Exchanges cannot see that; prices can.
    """
    workspace = packing.workspace
    most = int(run.intensity * (_MOST_PRICED_BINS - _FEWEST_PRICED_BINS))
    for _ in range(min(_FEWEST_PRICED_BINS + run.random.below(1 + most), packing.ends[FULL])):
        if workspace.pooled < LARGEST_POOL:
            packing.spill(packing.draw(FULL, run.random))
    items = packing.scratch[: workspace.pooled]
    copy(items, workspace.pool)
    pack_pool(packing, run, _PRICED_TRIES, BY_PRICE)
    for item in items:
        if packing.before[item] == NONE:
            _observe_bin(packing, item)
    packing.prices.correct()


@inlined
def _observe_bin(packing: Packing, first: int) -> None:
    price, item = 0.0, first
    while item != NONE:
        price, item = price + packing.prices.of(item), packing.after[item]
    item = first
    while item != NONE:
        packing.prices.observe(item, price)
        item = packing.after[item]


@inlined
def _draw_count(run: Run) -> int:
    return 2 + run.random.below(1 + int(run.intensity * _MOST_BINS))


@compiled
def _extreme_bin(packing: Packing, run: Run, room: int, sign: int) -> int:
    """Among loose bins with this room, the fullest (sign 1) or the emptiest (-1); or NONE.

    Where there are many, the last are compared: bins that have just become loose stand there.
    """
    loose = packing.ends[LOOSE]
    best, compared = NONE, min(loose, _BINS_COMPARED)
    for index in range(compared):
        recent = compared == loose or 2 * index < compared
        each = packing.bins[loose - 1 - index if recent else run.random.below(loose)]
        if packing.slack(each) >= room and (
            best == NONE or sign * (packing.fill[each] - packing.fill[best]) > 0
        ):
            best = each
    run.charge(compared // _BINS_AN_EVALUATION)
    return best
