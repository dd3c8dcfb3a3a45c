"""Each nurse's rules on runs and successions, as a graph whose paths are the rows that keep them.

A state is what one day means for the next: the length of the present run and, in a run of work,
which shifts are now banned. Shifts of equal length that the bans treat alike are one move.
"""

from dataclasses import dataclass

import numpy as np

from hyperheuristic.compiler import Ints, Ints2, Struct, inlined
from hyperheuristic.errors import InputError
from problems.timetable import OFF
from problems.ward.instance import Instance
from problems.ward.terms import Terms

REST = 0  # The move of a day off. Move k < min_consecutive ends a run of k that began on day 0.
NOWHERE = -1
_MOST_STATES = 4_000
_MOST_ARCS = 5_000_000


@dataclass
class _Graph:
    rests: int
    longest_run: int
    endings: int
    ending_of: list[int]  # By shift: its set of bans, numbered.
    move_of: list[int]
    moves: int
    arcs: list[list[tuple[int, int]]]  # By the state that they enter: source and move.


class Automata(Struct):
    """States 0 to rests - 1 count free days; the last of them, rested, is also the first state.

    State `rests + (length - 1) * endings + ending` is a run of work.
    """

    rests: Ints
    longest_run: Ints  # The longest that the states tell apart.
    endings: Ints
    states: Ints
    moves: Ints
    ending_of: Ints2
    move_of: Ints2
    first_state: Ints  # Where a nurse's states begin in `first_arc`.
    first_arc: Ints
    source: Ints
    move: Ints

    def __init__(self, instance: Instance, terms: Terms) -> None:
        graphs: dict[tuple[object, ...], tuple[_Graph, int]] = {}
        entering: list[list[tuple[int, int]]] = []
        own, arcs = [], 0
        for number, nurse in enumerate(instance.nurses):
            shifts = tuple(terms.choices[number, 1 : terms.choice_count[number]].tolist())
            most, least, rest = (min(limit, instance.days) for limit in nurse.contract[2:5])
            key = (shifts, most, max(least, 1), max(rest, 1))
            if key not in graphs:
                graphs[key] = _graph(instance, *key), len(entering)
                entering += graphs[key][0].arcs
                arcs += sum(map(len, graphs[key][0].arcs))
                _require_small(instance, arcs <= _MOST_ARCS)
            own.append(graphs[key])
        for name in ("rests", "longest_run", "endings", "moves", "ending_of", "move_of"):
            setattr(self, name, [getattr(graph, name) for graph, _ in own])
        self.states = np.array([len(graph.arcs) for graph, _ in own])
        self.first_state = np.array([first for _, first in own])
        self.first_arc = np.cumsum([0, *map(len, entering)])
        self.source, self.move = np.array([arc for state in entering for arc in state]).T

    @inlined
    def state_before(self, nurse: int, row: Ints, day: int) -> int:
        """The state in which a row enters a day. A run that is too long counts as the longest."""
        rests: int = self.rests[nurse]
        free = day == 0 or row[day - 1] == OFF
        most, length = rests if free else self.longest_run[nurse], 0
        while length < min(most, day) and (row[day - 1 - length] == OFF) == free:
            length += 1
        if free:
            return rests - 1 if length == day else length - 1
        ending: int = self.ending_of[nurse, row[day - 1]]
        if length == 0 or ending == NOWHERE:
            return rests - 1
        return rests + (length - 1) * int(self.endings[nurse]) + ending

    @inlined
    def follow(self, nurse: int, state: int, shift: int, day: int) -> int:
        """The state after a day, or NOWHERE if no arc leads on."""
        rests: int = self.rests[nurse]
        endings: int = self.endings[nurse]
        length = (state - rests) // endings + 1 if state >= rests else 0
        if shift == OFF:
            target = 0 if length else min(state + 1, rests - 1)
        elif self.ending_of[nurse, shift] == NOWHERE or self.longest_run[nurse] == 0:
            return NOWHERE
        else:
            target = rests + min(length, self.longest_run[nurse] - 1) * endings
            target += self.ending_of[nurse, shift]
        at = self.first_state[nurse] + target
        for arc in range(self.first_arc[at], self.first_arc[at + 1]):
            if self.source[arc] == state:
                move = self.move[arc]
                if move == self.move_of[nurse, shift] or (shift == OFF and move == day):
                    return target
        return NOWHERE


def _require_small(instance: Instance, small: bool) -> None:
    if not small:
        cause = "its runs are too long, or its shifts' bans too varied, for rows to be planned."
        raise InputError(cause, instance.file, "SECTION_STAFF")


def _graph(
    instance: Instance, shifts: tuple[int, ...], most: int, least: int, rests: int
) -> _Graph:
    endless = most == instance.days
    longest = max(least, 2) if endless else most
    bans = {shift: instance.shifts[shift].bans.intersection(shifts) for shift in shifts}
    endings = list(dict.fromkeys(bans.values()))
    _require_small(instance, rests + longest * len(endings) <= _MOST_STATES)
    ending_of, move_of = [NOWHERE] * len(instance.shifts), [REST] * len(instance.shifts)
    moves: dict[tuple[int, tuple[int, ...], int], int] = {}
    for shift in shifts:
        ending_of[shift] = endings.index(bans[shift])
        after = tuple(ending for ending, banned in enumerate(endings) if shift not in banned)
        alike = ending_of[shift], after, instance.shifts[shift].minutes
        move_of[shift] = moves.setdefault(alike, least + len(moves))

    def working(length: int, ending: int) -> int:
        return rests + (length - 1) * len(endings) + ending

    arcs: list[list[tuple[int, int]]] = [[] for _ in range(working(longest + 1, 0))]
    for state in range(rests):
        arcs[min(state + 1, rests - 1)].append((state, REST))
    for length in range(1, longest + 1):
        leave = REST if length >= least else length
        arcs[0] += [(working(length, ending), leave) for ending in range(len(endings))]
        for (ending, after, _), move in moves.items():
            if length == 1:
                arcs[working(1, ending)].append((rests - 1, move))
            if length < longest or endless:
                target = working(min(length + 1, longest), ending)
                arcs[target] += [(working(length, before), move) for before in after]
    never = least + len(moves)  # A move with no shift, so that every state has an arc.
    arcs = [entering or [(0, never)] for entering in arcs]
    return _Graph(rests, longest, len(endings), ending_of, move_of, never + 1, arcs)
