"""Group crossovers, after Falkenauer (1996, not opened): a child inherits whole bins."""

from hyperheuristic.codes import NONE
from hyperheuristic.compiler import compiled, inlined
from hyperheuristic.run import Run
from low_level.bin_packing.ruins import TRIES
from problems.bin_packing.instance import UNPACKED
from problems.bin_packing.minimum_slack import LARGEST_FIRST, MOVE_EFFORT, pack_pool
from problems.bin_packing.packing import Packing

_FIRST, _AFTER = range(2)  # The rows of `mate_links`.
_MOST_BINS = 40
_ITEMS_AN_EVALUATION = 4


@compiled
def inject_bins(packing: Packing, run: Run) -> None:
    """Take some bins whole from the mate, and repack the rest of the bins that they break."""
    _inject(packing, run, False)


@compiled
def inject_fuller_bins(packing: Packing, run: Run) -> None:
    """Take bins from the mate that are fuller than one that they break, and repack the rest."""
    _inject(packing, run, True)


@compiled
def _inject(packing: Packing, run: Run, only_fuller: bool) -> None:
    workspace, items = packing.workspace, len(packing.genes)
    _list_mate(packing, run)
    wanted = 1 + run.random.below(1 + int(run.intensity * _MOST_BINS))
    start = run.random.below(items)
    for offset in range(items):
        theirs = (start + offset) % items
        if workspace.mate_fill[theirs] and _is_wanted(packing, theirs, only_fuller):
            _take_bin(packing, run, theirs)
            wanted -= 1
            if wanted == 0:
                break
    spilled, workspace.pooled = workspace.pool[: workspace.pooled], 0
    for item in spilled:
        if packing.genes[item] == UNPACKED:
            workspace.pool[workspace.pooled] = item
            workspace.pooled += 1
    pack_pool(packing, run, TRIES, LARGEST_FIRST)


@inlined
def _list_mate(packing: Packing, run: Run) -> None:
    links, fill = packing.workspace.mate_links, packing.workspace.mate_fill
    links[_FIRST, :] = NONE
    fill[:] = 0
    for item, theirs in enumerate(run.mate):
        links[_AFTER, item], links[_FIRST, theirs] = links[_FIRST, theirs], item
        fill[theirs] += packing.sizes[item]
    run.charge(len(run.mate) // _ITEMS_AN_EVALUATION)


@inlined
def _is_wanted(packing: Packing, theirs: int, only_fuller: bool) -> bool:
    """Whether a bin of the mate is new here, and if asked, fuller than one that it breaks."""
    links, fill = packing.workspace.mate_links, packing.workspace.mate_fill[theirs]
    item = links[_FIRST, theirs]
    home = packing.genes[item]
    while item != NONE:
        ours = packing.genes[item]
        ours_fill = 0 if ours == UNPACKED else packing.fill[ours]
        if ours_fill < fill or (not only_fuller and (ours != home or ours_fill > fill)):
            return True
        item = links[_AFTER, item]
    return False


@inlined
def _take_bin(packing: Packing, run: Run, theirs: int) -> None:
    """The mate's bins share no item, so a bin that was taken is never broken by a later one."""
    links = packing.workspace.mate_links
    target, item = NONE, links[_FIRST, theirs]
    while item != NONE:
        if packing.genes[item] != UNPACKED:
            packing.spill(packing.genes[item])
        if target == NONE:
            target = packing.empty_bin()
        packing.put_in(item, target)
        run.charge(MOVE_EFFORT)
        item = links[_AFTER, item]
