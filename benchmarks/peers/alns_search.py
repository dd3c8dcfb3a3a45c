"""ALNS on the hospital: clear a few cells, fill them at random, and accept by annealing."""

import time
from typing import Any

import numpy as np
from alns import ALNS
from alns.accept import SimulatedAnnealing
from alns.select import RouletteWheel
from numpy.typing import ArrayLike

from benchmarks.peers.numpy_hospital import NumpyHospital

_CLEARED = -1


class _State:
    def __init__(self, hospital: NumpyHospital, genes: Any) -> None:
        self.hospital, self.genes = hospital, genes
        self._objective: int | None = None

    def objective(self) -> float:
        if self._objective is None:  # ALNS asks several times for each candidate.
            self._objective = self.hospital.objective(self.genes)
        return self._objective


def _clear(state: _State, start: int, length: int) -> _State:
    genes = state.genes.copy()
    genes[start : start + length] = _CLEARED
    return _State(state.hospital, genes)


def clear_one(state: _State, rng: np.random.Generator) -> _State:
    return _clear(state, int(rng.integers(len(state.genes))), 1)


def clear_two_days(state: _State, rng: np.random.Generator) -> _State:
    return _clear(state, int(rng.integers(len(state.genes))), 2)


def fill_at_random(state: _State, rng: np.random.Generator) -> _State:
    for cell in np.flatnonzero(state.genes == _CLEARED):
        state.genes[cell] = rng.integers(3)
    return state


def search(hospital: NumpyHospital, seconds: float, seed: int) -> ArrayLike:
    """The best genes, when the roster is perfect or the time is up."""
    rng = np.random.default_rng(seed)
    alns = ALNS(rng)
    alns.add_destroy_operator(clear_one)
    alns.add_destroy_operator(clear_two_days)
    alns.add_repair_operator(fill_at_random)
    deadline = time.perf_counter() + seconds
    result = alns.iterate(
        _State(hospital, rng.integers(3, size=hospital.size)),
        RouletteWheel([5, 2, 1, 0.5], 0.8, num_destroy=2, num_repair=1),
        SimulatedAnnealing(0.3, 0.05, 0.9995),
        lambda rng, best, current: best.objective() == 0 or time.perf_counter() > deadline,
    )
    genes: ArrayLike = result.best_state.genes
    return genes
