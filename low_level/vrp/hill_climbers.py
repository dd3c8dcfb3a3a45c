"""Descents that look only at customers whose links have changed, and at their neighbours."""

from hyperheuristic.compiler import compiled, inlined
from hyperheuristic.run import Run
from low_level.vrp import moves
from problems.vrp.instance import DEPOT
from problems.vrp.plan import CLIMBERS, WORD, Plan

RELOCATE, SWAP, TWO_OPT, CROSS = range(CLIMBERS)
_LONGEST_STRING = 3
_FEWEST_NEIGHBOURS = 5


@compiled
def descend(plan: Plan, run: Run, move: int) -> None:
    """Make improving moves until no customer is unseen. Intensity widens the neighbourhood."""
    unseen, related = plan.unseen[move], plan.network.related
    width = min(_FEWEST_NEIGHBOURS + int(run.intensity * 35), related.shape[1])
    word, clean = run.random.below(len(unseen)), 0
    while clean < len(unseen):
        if unseen[word] == 0:
            word, clean = (word + 1 if word + 1 < len(unseen) else 0), clean + 1
            continue
        if run.spent():
            return
        bit = clean = 0
        while not unseen[word] >> bit & 1:
            bit += 1
        plan.write(unseen, word, unseen[word] ^ 1 << bit)
        customer, tried = word * WORD + bit, 0
        for neighbour in related[customer, :width]:
            tried += 2
            if _bring_together(plan, move, customer, neighbour):
                break
        run.charge(tried)


@inlined
def _bring_together(plan: Plan, move: int, one: int, other: int) -> bool:
    for _ in range(2):
        if _is_promising(plan, one, other) and _improve(plan, move, one, other):
            return True
        one, other = other, one
    return False


@inlined
def _is_promising(plan: Plan, origin: int, target: int) -> bool:
    """Whether the new leg could be on time, and is shorter than a leg that it replaces."""
    network, after, before = plan.network, plan.genes[origin], plan.before[target]
    leg = network.travel[origin, target]
    if (
        after == target
        or network.ready[origin] + network.service[origin] + leg > network.due[target]
    ):
        return False
    if after == DEPOT or before == DEPOT:  # The move may close a route.
        return True
    return bool(leg < network.travel[origin, after] or leg < network.travel[target, before])


@compiled
def _improve(plan: Plan, move: int, origin: int, target: int) -> bool:
    limit = float(-plan.network.margin)
    if move == RELOCATE:
        return _relocate(plan, origin, target, limit)
    if move == TWO_OPT:
        return _two_opt(plan, origin, target, limit)
    if plan.route[origin] == plan.route[target]:
        return False
    if move == SWAP:
        return _swap(plan, origin, target, limit)
    return _cross(plan, origin, target, limit)


@compiled
def _relocate(plan: Plan, origin: int, target: int, limit: float) -> bool:
    """Move a string that begins at `target`, or one that ends at `origin`."""
    first, last = origin, target
    for _ in range(_LONGEST_STRING):
        if last != DEPOT:
            if moves.relocate(plan, target, last, origin, plan.genes[origin], limit):
                return True
            last = plan.genes[last]
        if first != DEPOT:
            if moves.relocate(plan, first, origin, plan.before[target], target, limit):
                return True
            first = plan.before[first]
    return False


@compiled
def _two_opt(plan: Plan, origin: int, target: int, limit: float) -> bool:
    if plan.route[origin] != plan.route[target]:
        if moves.exchange_tails(plan, origin, target, limit):
            return True
        return not plan.network.timed and moves.join_heads(plan, origin, target, limit)
    return plan.rank[origin] < plan.rank[target] and (
        moves.reverse(plan, plan.genes[origin], target, limit)
        or moves.reverse(plan, origin, plan.before[target], limit)
    )


@compiled
def _swap(plan: Plan, origin: int, target: int, limit: float) -> bool:
    after, before = plan.genes[origin], plan.before[target]
    if after != DEPOT and moves.exchange(plan, after, after, target, target, limit):
        return True
    return before != DEPOT and moves.exchange(plan, origin, origin, before, before, limit)


@compiled
def _cross(plan: Plan, origin: int, target: int, limit: float) -> bool:
    """Trade a string that follows `origin` for one that begins at `target`."""
    if plan.leaves[origin] + plan.network.travel[origin, target] > plan.network.due[target]:
        return False
    first = last = plan.genes[origin]
    for _ in range(_LONGEST_STRING):
        if last == DEPOT:
            break
        end = target
        for _ in range(_LONGEST_STRING):
            if end == DEPOT:
                break
            if moves.exchange(plan, first, last, target, end, limit):
                return True
            end = plan.genes[end]
        last = plan.genes[last]
    return False
