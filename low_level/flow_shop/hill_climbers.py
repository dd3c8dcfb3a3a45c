"""Descent by moving one job at a time to its best place."""

import numpy as np

from hyperheuristic.compiler import Ints, compiled, copy
from hyperheuristic.run import Run
from problems.flow_shop.insertion import MAKESPAN, SOURCE, TARGET, score_insertions
from problems.flow_shop.schedule import Schedule
from problems.permutation import move

_MOST_PASSES = 5
_MOST_MOVES = 20


@compiled
def insertion_descent(schedule: Schedule, run: Run) -> None:
    """Move jobs to their best places until 1 to 5 passes gain nothing, by intensity."""
    if _is_settled(schedule):
        return
    schedule.save()
    patience = len(schedule.genes) * max(1, int(run.intensity * _MOST_PASSES))
    makespan, finished = descend(schedule, schedule.genes, int(schedule.cost), patience, run)
    schedule.objective = schedule.cost = makespan
    if finished:
        copy(schedule.settled, schedule.genes)


@compiled
def sampled_insertion(schedule: Schedule, run: Run) -> None:
    """Make the best move among a random batch of jobs, while it gains: 1 to 21 times."""
    if _is_settled(schedule):
        return
    schedule.save()
    for _ in range(1 + int(run.intensity * _MOST_MOVES)):
        if not _can_afford(schedule.genes, run):
            return
        _shuffle_queue(schedule, schedule.genes, run)
        makespan = _move_best(schedule, schedule.genes, 0, run)
        if makespan == schedule.cost:
            return
        schedule.objective = schedule.cost = makespan


@compiled
def descend(
    schedule: Schedule, order: Ints, makespan: int, patience: int, run: Run
) -> tuple[int, bool]:
    """Improve a whole or partial order until `patience` jobs in a row fail to.

    Gives the makespan, and whether the budget lasted.
    """
    _shuffle_queue(schedule, order, run)
    lanes = min(schedule.batch.shape[1], len(order))
    first = failed = 0
    while failed < patience:
        if not _can_afford(order, run):
            return makespan, False
        after = _move_best(schedule, order, first, run)
        failed = 0 if after < makespan else failed + lanes
        makespan, first = after, (first + lanes) % len(order)
    return makespan, True


@compiled
def _move_best(schedule: Schedule, order: Ints, first: int, run: Run) -> int:
    """Make the best move of a batch of jobs, from `first` in the queue. Gives the makespan.

    A job's own place is among those scored, so the makespan never rises. Of equal moves, one that
    changes the order is preferred.
    """
    batch, places = schedule.batch, schedule.marks
    lanes = min(batch.shape[1], len(order))
    for place in range(len(order)):
        places[np.uint32(order[place])] = place
    for lane in range(lanes):
        turn = first + lane
        batch[SOURCE, lane] = places[schedule.queue[turn - len(order) * (turn >= len(order))]]
    score_insertions(schedule, order, lanes, run)
    best, best_rank = 0, 2**62
    for lane in range(lanes):
        rank = 2 * np.int64(batch[MAKESPAN, lane]) + (batch[SOURCE, lane] == batch[TARGET, lane])
        if rank < best_rank:
            best, best_rank = lane, rank
    move(order, batch[SOURCE, best], batch[TARGET, best])
    return best_rank // 2


@compiled
def _shuffle_queue(schedule: Schedule, order: Ints, run: Run) -> None:
    copy(schedule.queue, order)
    run.random.shuffle(schedule.queue[: len(order)])


@compiled
def _can_afford(order: Ints, run: Run) -> bool:
    """A step that passed the budget would be thrown away, with all that it had gained."""
    return not run.spent() and run.evaluations + len(order) <= run.limit


@compiled
def _is_settled(schedule: Schedule) -> bool:
    for place in range(len(schedule.genes)):
        if schedule.genes[place] != schedule.settled[place]:
            return False
    return True
