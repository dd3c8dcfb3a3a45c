"""A set of routes in search: linked lists, with what constant-time checks need."""

import numpy as np

from hyperheuristic.compiler import Floats, Ints, Ints2, Struct, compiled, inlined
from hyperheuristic.run import Run
from hyperheuristic.solution import Solution
from problems.vrp.instance import DEPOT, Instance
from problems.vrp.network import HORIZON, Network

ABSENT = -1  # The route and the predecessor of a customer who has been taken out.
LATE = 2 * HORIZON
CLIMBERS = 4
WORD = 30  # Bits of a cell that are used, in a set of customers or half a long number.

_ROUTES, _SLOTS, _LENGTH_HIGH, _LENGTH_LOW = range(4)
_UNTOUCHED = -2
_SKIPPED_SAVINGS = 0.05


class Pool(Struct):
    """Customers who wait to be put back."""

    size: int
    members: Ints

    def __init__(self, capacity: int) -> None:
        self.members = np.zeros(capacity)

    @inlined
    def push(self, customer: int) -> None:
        self.members[self.size] = customer
        self.size += 1


class Attempt(Struct):
    """An unfinished plan with a route fewer. It stands alone, so any call may resume it."""

    target: int  # Its number of routes; 0 if there is no attempt.
    steps_left: int
    patience: int
    cells: Ints
    scores: Floats
    absent: Pool
    absences: Ints  # How many steps each customer has spent unserved.
    home_cells: Ints  # The whole plan, while the attempt is worked on.
    home_scores: Floats

    def __init__(self, cells: int, nodes: int) -> None:
        self.cells, self.home_cells = np.zeros(cells), np.zeros(cells)
        self.scores, self.home_scores = np.zeros(3), np.zeros(3)
        self.absent, self.absences = Pool(nodes), np.zeros(nodes)


class Plan(Solution):
    """Every route keeps to capacity and time windows. Only the size of the fleet may be passed.

    To change routes: `link` customers, `refresh` each route, then `settle` the scores.
    """

    network: Network

    # Caches by node. The genes are the successors. The depot's entries never change.
    before: Ints
    route: Ints
    rank: Ints  # The place on the route, from 1.
    carried: Ints  # The demand up to and including this customer.
    leaves: Ints  # The earliest departure.
    latest: Ints  # The latest arrival that keeps the rest of the route on time.

    # Caches by route. Routes lie in slots, some of which may be empty.
    first: Ints
    last: Ints
    size: Ints
    totals: Ints
    unseen: Ints2  # [hill climber]: the set of customers whose links changed since it looked.

    # Scratch.
    touched: Pool
    former: Ints2  # [customer]: predecessor and successor at the last `settle`, if touched.
    pool: Pool
    chosen: Pool
    marks: Ints
    keys: Floats
    attempt: Attempt

    def __init__(self, instance: Instance) -> None:
        nodes = instance.customers + 1
        names = ("before", "route", "rank", "carried", "leaves", "latest", "first", "last", "size")
        caches: dict[str, int | tuple[int, ...]] = dict.fromkeys(names, nodes)
        super().__init__(nodes, None, totals=4, unseen=(CLIMBERS, nodes // WORD + 1), **caches)
        self.network = Network(instance)
        self.touched, self.pool, self.chosen = Pool(nodes), Pool(nodes), Pool(nodes)
        self.former = np.full((nodes, 2), _UNTOUCHED)
        self.marks, self.keys = np.zeros(nodes), np.zeros(nodes)
        self.attempt = Attempt(len(self.cells), nodes)

    @compiled
    def construct(self, run: Run) -> None:
        """Clarke and Wright's savings, with a few left out at random."""
        network = self.network
        self.attempt.target = self.attempt.patience = 0
        self.genes[:] = DEPOT
        self.rescore()
        for pair in range(len(network.savings)):
            end, start = network.savings[pair, 0], network.savings[pair, 1]
            if self.genes[end] != DEPOT or self.before[start] != DEPOT:
                continue
            one, other = self.route[end], self.route[start]
            fits = self.load_of(one) + self.load_of(other) <= network.capacity
            if one != other and fits and self.reaches(self.leaves[end], end, start):
                if run.random.chance(_SKIPPED_SAVINGS):
                    continue
                self.link(one, end, start)
                self.link(other, DEPOT, DEPOT)
                self.refresh(one)
                self.refresh(other)
        self.settle()

    @compiled
    def rescore(self) -> None:
        self.save()
        self.cells[len(self.genes) :] = 0
        self.route[DEPOT] = ABSENT
        self.leaves[DEPOT], self.latest[DEPOT] = self.network.ready[DEPOT], self.network.due[DEPOT]
        for customer in range(1, len(self.genes)):
            if self.genes[customer] != DEPOT:
                self.before[self.genes[customer]] = customer
            self.touched.push(customer)
            self.former[customer, 0] = ABSENT
        for customer in range(1, len(self.genes)):
            if self.before[customer] == DEPOT:
                route = self.routes()
                self.first[route] = customer
                self.refresh(route)
        self.settle()

    @inlined
    def routes(self) -> int:
        return np.int64(self.totals[_ROUTES])  # type: ignore[return-value]

    @inlined
    def slots(self) -> int:
        """No route lies in this slot or a later one."""
        return np.int64(self.totals[_SLOTS])  # type: ignore[return-value]

    @inlined
    def load_of(self, route: int) -> int:
        load: int = self.carried[self.last[route]]
        return load

    @inlined
    def reaches(self, time: int, origin: int, target: int) -> bool:
        """Whether leaving `origin` then keeps `target` and the rest of its route on time."""
        return bool(time + self.network.travel[origin, target] <= self.latest[target])

    @inlined
    def serve(self, time: int, origin: int, customer: int) -> int:
        """The departure from a customer, after leaving `origin` then; LATE if too late."""
        network = self.network
        if not network.timed:
            return 0
        start = max(time + network.travel[origin, customer], network.ready[customer])
        return start + network.service[customer] if start <= network.due[customer] else LATE

    @inlined
    def price(self, routes: int) -> float:
        """What the last of so many routes adds to the cost, apart from its distance."""
        return self.network.route_cost + self.network.overrun_cost * (
            routes > self.network.vehicles
        )

    @compiled
    def free_slot(self) -> int:
        slot = 0
        while self.size[slot]:
            slot += 1
        return slot

    @compiled
    def link(self, route: int, one: int, other: int) -> None:
        """Make `other` follow `one`. Either may be the depot, at that end of `route`."""
        if one == DEPOT:
            self.write(self.first, route, other)
        else:
            _touch(self, one)
            self.write(self.genes, one, other)
        if other != DEPOT:
            _touch(self, other)
            self.write(self.before, other, one)

    @compiled
    def take_out(self, customer: int) -> None:
        """Move a customer to the pool. The route still has to be refreshed."""
        self.link(self.route[customer], self.before[customer], self.genes[customer])
        _touch(self, customer)
        self.write(self.before, customer, ABSENT)
        self.write(self.route, customer, ABSENT)
        self.pool.push(customer)

    @compiled
    def refresh(self, route: int) -> None:
        """Bring the caches of a route into line with its links."""
        network = self.network
        previous, customer = DEPOT, self.first[route]
        size, load, time = 0, 0, self.leaves[DEPOT]
        while customer != DEPOT:
            size += 1
            load += network.demand[customer]
            _update(self, self.route, customer, route)
            _update(self, self.rank, customer, size)
            _update(self, self.carried, customer, load)
            if network.timed:
                start = max(time + network.travel[previous, customer], network.ready[customer])
                time = min(start + network.service[customer], HORIZON)
                _update(self, self.leaves, customer, time)
            previous, customer = customer, self.genes[customer]
        _update(self, self.last, route, previous)
        _resize(self, route, size)
        _refresh_latest(self, route)

    @compiled
    def settle(self) -> None:
        """Score the links that have changed, and show their customers to the hill climbers."""
        network, totals = self.network, self.totals
        length = (np.int64(totals[_LENGTH_HIGH]) << WORD) + totals[_LENGTH_LOW]
        for customer in self.touched.members[: self.touched.size]:
            before, after = self.former[customer, 0], self.former[customer, 1]
            self.former[customer, 0] = _UNTOUCHED
            if before != self.before[customer] or after != self.genes[customer]:
                length += _share(network, self.before[customer], customer, self.genes[customer])
                length -= _share(network, before, customer, after)
                for climber in range(CLIMBERS):
                    unseen, word = self.unseen[climber], customer // WORD
                    _update(self, unseen, word, unseen[word] | 1 << customer % WORD)
        self.touched.size = 0
        self.write(totals, _LENGTH_HIGH, length >> WORD)
        self.write(totals, _LENGTH_LOW, length & (1 << WORD) - 1)
        self.objective = length / network.units + network.route_cost * self.routes()
        self.violations = max(self.routes() - network.vehicles, 0)
        self.cost = self.objective + network.overrun_cost * self.violations


@inlined
def _update(plan: Plan, view: Ints, index: int, value: int) -> None:
    if view[index] != value:
        plan.write(view, index, value)


@inlined
def _touch(plan: Plan, customer: int) -> None:
    if plan.former[customer, 0] == _UNTOUCHED:
        plan.former[customer, 0] = plan.before[customer]
        plan.former[customer, 1] = plan.genes[customer]
        plan.touched.push(customer)


@inlined
def _share(network: Network, before: int, customer: int, after: int) -> int:
    """The leg that leaves a customer, and the leg from the depot if it is the first."""
    if before == ABSENT:
        return 0
    onward: int = network.length[customer, after]
    return onward + network.length[DEPOT, customer] if before == DEPOT else onward


@compiled
def _resize(plan: Plan, route: int, size: int) -> None:
    opened = int(size > 0) - int(plan.size[route] > 0)
    _update(plan, plan.size, route, size)
    if opened:
        slots = max(plan.slots(), route + 1)
        while slots and plan.size[slots - 1] == 0:
            slots -= 1
        plan.write(plan.totals, _SLOTS, slots)
        plan.add(plan.totals, _ROUTES, opened)


@compiled
def _refresh_latest(plan: Plan, route: int) -> None:
    network = plan.network
    following, customer = DEPOT, plan.last[route]
    while customer != DEPOT:
        latest = HORIZON
        if network.timed:
            way = network.travel[customer, following] + network.service[customer]
            latest = max(min(plan.latest[following] - way, network.due[customer]), -1)
        _update(plan, plan.latest, customer, latest)
        following, customer = customer, plan.before[customer]
