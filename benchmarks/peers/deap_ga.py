"""The paper's genetic algorithm in DEAP: one-point crossover, a rate of 1 / length, two elites."""

import array
import random
import time

from deap import algorithms, base, creator, tools
from numpy.typing import ArrayLike

from benchmarks.peers.numpy_hospital import NumpyHospital

# DEAP advises arrays over lists for speed: they are cloned without a deep copy of each gene.
creator.create("FitnessMin", base.Fitness, weights=(-1.0,))
creator.create("Individual", array.array, typecode="b", fitness=creator.FitnessMin)


def search(hospital: NumpyHospital, seconds: float, seed: int) -> ArrayLike:
    """The best genes, when the roster is perfect or the time is up."""
    random.seed(seed)
    toolbox = base.Toolbox()
    toolbox.register("mate", tools.cxOnePoint)
    # It draws among all three values, so 1.5 / length changes one gene on average.
    toolbox.register("mutate", tools.mutUniformInt, low=0, up=2, indpb=1.5 / hospital.size)
    deadline = time.perf_counter() + seconds
    population = [
        creator.Individual(random.choices(range(3), k=hospital.size)) for _ in range(hospital.size)
    ]
    while True:
        for individual in population:
            if not individual.fitness.valid:
                individual.fitness.values = (hospital.objective(individual),)
        elite = tools.selBest(population, 2)
        if elite[0].fitness.values[0] == 0 or time.perf_counter() > deadline:
            return list(elite[0])
        parents = tools.selTournament(population, len(population) - 2, tournsize=2)
        population = elite + algorithms.varAnd(parents, toolbox, cxpb=1, mutpb=1)
