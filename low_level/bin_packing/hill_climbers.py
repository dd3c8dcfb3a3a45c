"""Hill climbers of a packing. Each works on a few bins, whatever the size of the instance."""

from hyperheuristic.codes import NONE
from hyperheuristic.compiler import compiled
from hyperheuristic.run import Run
from low_level.bin_packing.exchanges import exchange
from low_level.bin_packing.ruins import repack_related
from problems.bin_packing.packing import LOOSE, Packing

_FEWEST_PARTNERS = 8
_MOST_PARTNERS = 120
_MOST_REFILLS = 20


@compiled
def exchange_around_changes(packing: Packing, run: Run, most: int) -> None:
    """Try each bin that has changed against others that have slack, `most` items a side.

    A full bin cannot gain by an exchange, on either side of it.
    """
    partners = _FEWEST_PARTNERS + int(run.intensity * (_MOST_PARTNERS - _FEWEST_PARTNERS))
    while not run.spent():
        changed = packing.changes.take(most - 1)
        if changed == NONE:
            return
        loose = packing.ends[LOOSE]
        if packing.place[changed] >= loose:
            continue
        # Bins that have just become loose stand last. Half of the partners come from there.
        for index in range(min(loose, partners)):
            recent = loose <= partners or 2 * index < partners
            partner = packing.bins[loose - 1 - index if recent else run.random.below(loose)]
            if partner != changed and exchange(packing, run, changed, partner, most, False):
                break


@compiled
def refill(packing: Packing, run: Run) -> None:
    """Repack a few related bins by minimum slack, again and again, keeping what is no worse."""
    for _ in range(1 + int(run.intensity * _MOST_REFILLS)):
        if packing.ends[LOOSE] == 0 or run.spent():
            return
        cost = packing.cost
        packing.begin_trial()
        repack_related(packing, run)
        if packing.cost > cost:
            packing.undo_trial()
