"""The hospital's objective as vectorised NumPy, for the peers that call back into Python."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from problems.hospital.instance import DAY, EXPERIENCED, NIGHT, Instance
from problems.timetable import OFF


class NumpyHospital:
    """Counts its evaluations. Presets are laid over each candidate, and all weights are 1."""

    def __init__(self, instance: Instance) -> None:
        self.shape = len(instance.nurses), instance.days
        self.size = len(instance.nurses) * instance.days
        self.evaluations = 0
        self._rules = instance.rules
        self._fewest = instance.rules.fewest_shifts(instance.days)
        self._firsts = [members[0] for members in instance.departments.values()]
        self._no_nights = np.array([nurse.rank == EXPERIENCED for nurse in instance.nurses])
        self._preset, self._rests = np.full(self.shape, -1), np.zeros(self.shape, bool)
        for number, nurse in enumerate(instance.nurses):
            self._rests[number, [day - 1 for day in nurse.rest_days]] = True
            for day, shift in nurse.presets.items():
                self._preset[number, day - 1] = shift
        self._fixed = self._preset >= 0

    def roster(self, genes: ArrayLike) -> NDArray[np.int64]:
        return np.where(self._fixed, self._preset, np.reshape(genes, self.shape))

    def objective(self, genes: ArrayLike) -> int:
        self.evaluations += 1
        roster, rules = self.roster(genes), self._rules
        on, working = {DAY: roster == DAY, NIGHT: roster == NIGHT}, roster != OFF
        first, second = rules.banned_pair
        total = np.count_nonzero(on[first][:, :-1] & on[second][:, 1:])
        total += np.count_nonzero(on[NIGHT][self._no_nights])
        total += np.count_nonzero(working & self._rests)
        total += np.maximum(self._fewest - working.sum(axis=1), 0).sum()
        for shift, most in ((DAY, rules.max_days), (NIGHT, rules.max_nights)):
            cover = np.add.reduceat(on[shift], self._firsts, dtype=int)
            total += np.maximum(rules.min_cover - cover, 0).sum()
            runs = on[shift]
            for _ in range(most):
                runs = runs[:, :-1] & runs[:, 1:]
            total += np.count_nonzero(runs)
        return int(total)
