"""What the routing heuristics promise."""

import itertools
import random

import pytest

import low_level.vrp  # noqa: F401
from hyperheuristic import Budget, Source, Strategy, registry
from hyperheuristic.contracts import check_heuristics
from hyperheuristic.contracts.moves import Bench
from hyperheuristic.search import Search
from problems.vrp.routes import genes_of, routes_of

VRP = registry.problems.get("vrp")
COMPETITION = {"rounding": "none", "route_cost": 1000}


def read(text, **options):
    return VRP.read(Source("mine.txt", text), VRP.Options(**options))


def generate(seed, **shape):
    return VRP.generate(seed, VRP.GeneratorOptions(**shape))


def search(instance, heuristics, evaluations=200_000, acceptance="annealing"):
    strategy = Strategy(
        name="test",
        search="single-point",
        selector="random",
        acceptance=acceptance,
        heuristics=heuristics,
    )
    return Search(VRP, instance, strategy, Budget(evaluations=evaluations))


def without_triangle_inequality():
    """Customers are near the depot and often far apart, so that a short cut can be late."""
    rng, nodes = random.Random(1), range(1, 26)
    distances = [rng.choice([1, 2, 40]) if j else 9 for i in range(25) for j in range(i)]
    lines = [
        "DIMENSION : 25\nCAPACITY : 8\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : LOWER_ROW",
        "EDGE_WEIGHT_SECTION",
        *map(str, distances),
        "DEMAND_SECTION",
        *(f"{node} {int(node > 1)}" for node in nodes),
        "TIME_WINDOW_SECTION\n1 0 35",
        *(f"{node} {rng.randrange(10)} {rng.randrange(12, 25)}" for node in nodes[1:]),
        "EOF",
    ]
    return "\n".join(lines)


INSTANCES = {
    "one": generate(1, customers=1),
    "two": generate(1, customers=2, windows=False),
    "three": generate(1, customers=3),
    "capacity": generate(2, customers=60, windows=False, capacity=100),
    "windows": generate(3, customers=60),
    "long": generate(4, customers=60, capacity=1000, horizon=10, width=0.5),
    "short cuts": without_triangle_inequality(),
}
EVERYTHING = ["mutation", "ruin-recreate", "hill-climber", "crossover"]


@pytest.mark.parametrize("options", [{}, COMPETITION], ids=["default", "competition"])
@pytest.mark.parametrize("name", INSTANCES)
def test_contracts(name, options):
    check_heuristics(VRP, read(INSTANCES[name], **options))


@pytest.mark.parametrize("windows", [True, False])
def test_search_finds_the_optimum_of_six_customers(windows):
    instance = read(
        generate(5, customers=6, capacity=50, width=0.5, windows=windows), **COMPETITION
    )
    best = {}
    for size in range(1, 7):
        for route in itertools.permutations(range(1, 7), size):
            verdict = VRP.check(instance, genes_of([list(route)], 6))
            if not verdict.violations["capacity"] and not verdict.violations["time-window"]:
                best[frozenset(route)] = min(best.get(frozenset(route), 1e9), verdict.objective)

    def cheapest(left):
        mine = (route for route in best if route <= left and min(left) in route)
        return min(best[route] + cheapest(left - route) for route in mine) if left else 0

    result = search(instance, EVERYTHING).run(1)
    assert result.objective == pytest.approx(cheapest(frozenset(range(1, 7))))


@pytest.mark.parametrize("name", ["relocate", "swap", "two-opt", "cross-exchange"])
def test_each_hill_climber_improves_on_the_first_solution(name):
    result = search(read(generate(1, customers=200)), name, acceptance="all").run(1)
    assert result.feasible
    assert result.objective < result.trace[0, 1]


def test_route_elimination_saves_routes_and_never_costs_more():
    bench = Bench(VRP, read(generate(1), **COMPETITION))
    (heuristic,) = (h for h in registry.heuristics("vrp") if h.name == "route-elimination")
    states = []
    for _ in range(30):
        states.append((len(routes_of(bench.solution.genes)), bench.solution.cost))
        bench.apply(heuristic)
    for before, after in itertools.pairwise(states):
        assert after == before or (after[0] < before[0] and after[1] < before[1])
    assert states[-1][0] <= states[0][0] - 2


def test_a_small_fleet_is_kept_to():
    text = generate(1)
    routes = len(routes_of(search(read(text), EVERYTHING, 1).run(1).genes)) - 2
    instance = read(text.replace("   100          200", f"{routes} 200"))
    assert not search(instance, EVERYTHING, 1).run(1).feasible
    result = search(instance, EVERYTHING, 2_000_000).run(1)
    assert result.feasible
    assert len(routes_of(result.genes)) <= routes


def test_an_unfinished_elimination_does_not_leak_into_the_next_run():
    instance = read(generate(1), **COMPETITION)
    used = search(instance, EVERYTHING)
    used.run(2)
    assert used.run(1).trace.tolist() == search(instance, EVERYTHING).run(1).trace.tolist()
