import numpy as np

from hyperheuristic.acceptance.mean_improvement import MeanImprovement
from hyperheuristic.codes import CROSSOVER, HILL_CLIMBER, NEW_BEST, NONE, PENDING, REJECTED
from hyperheuristic.compiler import compiled, inlined
from hyperheuristic.components import Selector, parameter
from hyperheuristic.hierarchy import ROOT
from hyperheuristic.selectors.parts.mode_split import ITERATION, SINGLE_CALL, ModeSplit
from hyperheuristic.selectors.parts.move_choice import LEVELS, MoveChoice
from hyperheuristic.selectors.parts.opening import Opening
from hyperheuristic.selectors.parts.selective_descent import SelectiveDescent
from hyperheuristic.step import Step

# By kind: mutation, crossover, hill climber and ruin. A kind with no prior is not in that mode.
_SINGLE_CALL_PRIORS = (0.06, 0.0, 0.3, 0.06)
_ITERATION_PRIORS = (0.3, 0.01, 0.0, 0.3)
_CROSSOVER_WAIT = 50  # In iterations. A crossover needs good mates.
_COST_POWER = 0.25  # Without it, cheap perturbations that change little would earn too much.
_DEFAULT_INTENSITY_WEIGHT = 2.0
_GROWTH = 0.25  # Early in a run, evidence fades whenever the progress has grown by this share.
_COOLING = 0.7  # With 2, the last third of a run on routes accepts almost no worsening.
_ROUNDING = 1e-10
# The next six are shares of the budget.
_PERIOD = 0.05  # Between two fadings.
_STAGNATION = 0.02  # Without a new best. A search that cannot descend is taken to be stuck then.
_LONG_REPETITION, _LONG_OPENING_REPETITION = 0.05, 0.01
_LONG_DESCENT, _LONGEST_DESCENT = 0.03, 0.06  # If it has improved on the incumbent, and if not.
# In evaluations: what a call costs beside its own, and the least between readings of the clock.
_CALL_OVERHEAD, _BATCH = 20, 2000


class Recommended(Selector):
    """Shares its time between single calls and iterated local search, by the gains that they bring.

    A single call applies one heuristic, and keeps a result that is no worse. An iteration perturbs
    and then descends, and its own acceptance rule is `mean-improvement` with cooling. After the
    `Opening`, `ModeSplit` chooses between the two modes, and each has a `MoveChoice` of its own.
    """

    name = "recommended"
    searches = ("single-point",)

    greed: float = parameter(0.65, "The power of the rewards in an iteration's shares.", ge=0, le=1)
    single_greed: float = parameter(0.9, "The same for single calls.", ge=0, le=1)
    single_calls: bool = parameter(True, "Whether single calls take turns with the iterations.")
    temperature: float = parameter(1.25, "The start temperature, in mean improvements.", gt=0)
    near_miss: float = parameter(0.3, "The reward of a slightly worse local optimum.", ge=0)
    levels: bool = parameter(True, "Whether intensities and depths are learnt, or stay at 0.2.")
    repeats: int = parameter(4, "The most repetitions after new bests in a row.", ge=0, le=10**9)

    opening: Opening
    split: ModeSplit
    singles: MoveChoice
    perturbations: MoveChoice
    descent: SelectiveDescent
    annealing: MeanImprovement
    reads_clock: bool
    has_singles: bool
    is_opening: bool
    may_worsen: bool
    latest_best_at: float
    next_fading: float

    # A batch is one move, or as many equal ones as are worth a reading of the clock.
    mode: int
    heuristic: int
    intensity: float
    is_drawn: bool
    has_new_best: bool
    drawn_at: float
    repeated: int
    effort: float
    gain: float
    reward: float
    clock: int

    is_descending: bool
    began: float

    def start(self, step: Step) -> None:
        kinds, climbs = step.kinds, step.kinds == HILL_CLIMBER
        levels = np.where((step.uses_intensity | step.uses_depth) & self.levels, len(LEVELS), 1)
        crosses = kinds == CROSSOVER
        self.singles = MoveChoice(np.flatnonzero(~crosses), levels, self.single_greed, 0.0)
        self.perturbations = MoveChoice(np.flatnonzero(~climbs), levels, self.greed, _COST_POWER)
        self.perturbations.heuristics.waits[0] = _CROSSOVER_WAIT * crosses[~climbs]
        self.perturbations.intensities.weights[:, :1] = _DEFAULT_INTENSITY_WEIGHT
        priors = (self.singles, _SINGLE_CALL_PRIORS), (self.perturbations, _ITERATION_PRIORS)
        for moves, by_kind in priors:
            moves.heuristics.priors[0] = np.take(by_kind, kinds[moves.members])
        self.descent = SelectiveDescent(np.flatnonzero(climbs), levels, self.greed, _COST_POWER)
        self.opening, self.split = Opening(kinds, step.random), ModeSplit()
        self.has_singles = self.is_opening = self.single_calls and not crosses.all()
        self.annealing = MeanImprovement(temperature=self.temperature, cooling=_COOLING)
        self.annealing.start(step)
        self.may_worsen = bool(climbs.any())
        self.reads_clock, self.clock = step.has_clock and not step.timed, NONE

    @compiled
    def choose(self, step: Step) -> int:
        step.scope, descent = ROOT, self.descent
        if self.is_descending:
            step.intensity, step.chain = descent.depth(step.random), True
            return int(descent.climbers[descent.latest])
        if self.has_new_best and self._may_repeat(step):
            self.repeated += 1
        elif not self.is_drawn:
            self._draw(step)
        self.is_drawn, self.has_new_best = True, False
        step.intensity = self.intensity
        if self.mode == ITERATION and len(descent.climbers):
            descent.begin()
            step.chain, self.is_descending, self.began = True, True, step.progress
        return self.heuristic

    @compiled
    def accept(self, step: Step) -> bool:
        gain = _gain(step)
        if gain == 0 or self.mode == SINGLE_CALL:
            return gain >= 0
        self.may_worsen |= step.progress - self.latest_best_at > _STAGNATION
        if gain < 0 and (step.kinds[self.heuristic] == CROSSOVER or not self.may_worsen):
            return False
        if self.has_singles:  # While they pay, they need an incumbent that is the best solution.
            self.annealing.temperature = self.temperature * (1 - self.split.share)
        return self.annealing.accept(step)

    @compiled
    def learn(self, step: Step) -> None:
        effort = step.effort + (_CALL_OVERHEAD if self.reads_clock and step.effort else 0)
        self.effort += effort
        gain = _gain(step)
        if step.outcome == PENDING:
            self.descent.note(step.candidate, max(effort, 1))
            longest = _LONG_DESCENT if gain > 0 else _LONGEST_DESCENT
            has_time = step.progress - self.began <= longest
            step.chain = has_time and self.descent.advance(step.random, step.progress, gain < 0)
            return
        gain_on_best = step.best - step.candidate if step.outcome == NEW_BEST and gain > 0 else 0.0
        if gain_on_best:
            self.gain += gain_on_best
            self.latest_best_at = step.progress
            self.split.note_best(self.mode, gain_on_best)
        if self.mode == ITERATION:
            self._reward_iteration(step, gain, gain_on_best)
        elif gain_on_best:  # A single call could earn any other gain by undoing a worsening.
            self.singles.note_gain(gain_on_best)
            self.reward += self.singles.reward_of(gain_on_best)
        is_alone = self.mode == SINGLE_CALL and self.split.is_at_least_share()
        if self.effort >= _BATCH or is_alone or not self.reads_clock:
            self._end_batch(step)

    @inlined
    def _draw(self, step: Step) -> None:
        if self.reads_clock and self.clock == NONE:
            self.clock = step.microseconds()
        if self.is_opening:
            self.heuristic = self.opening.advance()
            if self.heuristic == NONE:
                self.is_opening = False
                self.perturbations.introduce(self.opening.changes, self.opening.efforts)
        self.mode = self.split.due() if self.has_singles else ITERATION
        if self.is_opening or len(self.perturbations.members) == 0:
            self.mode = SINGLE_CALL
        moves = self._moves()
        if self.is_opening:
            moves.take(self.heuristic)
        else:
            self.heuristic = moves.draw(step.random)
        self.intensity, self.drawn_at, self.repeated = LEVELS[moves.level], step.progress, 0

    @inlined
    def _moves(self) -> MoveChoice:
        return self.singles if self.mode == SINGLE_CALL else self.perturbations

    @inlined
    def _reward_iteration(self, step: Step, gain: float, gain_on_best: float) -> None:
        """A crossover earns only its gain on the best, since its mate is an earlier best."""
        moves, reward, near_miss = self.perturbations, 0.0, 0.0
        explores = step.kinds[self.heuristic] != CROSSOVER
        if gain > 0 and step.outcome != REJECTED:
            moves.note_gain(gain)
            reward = moves.reward_of(gain_on_best) + explores * moves.reward_of(gain)
        elif gain < 0 and explores:
            near_miss = self.near_miss * moves.nearness(-gain)
        self.reward += reward + near_miss
        if self.is_descending:
            self.is_descending = False
            self.descent.credit(reward, near_miss)

    @inlined
    def _end_batch(self, step: Step) -> None:
        if self.reads_clock:
            now = step.microseconds()
            self.effort, self.clock = now - self.clock, now
        effort = max(self.effort, 1.0)
        self._moves().credit(self.reward, effort)
        if self.is_opening:
            self.opening.note(self.heuristic, self.gain, effort, -_gain(step))
            effort = 1.0  # What it cost to try every heuristic is not held against single calls.
        self.split.charge(self.mode, effort, step.progress)
        self.gain = self.reward = self.effort = 0.0
        self.is_drawn, self.has_new_best = False, step.outcome == NEW_BEST
        if step.progress > self.next_fading:
            self.next_fading = step.progress + min(_PERIOD, _GROWTH * step.progress)
            self.singles.fade()
            self.perturbations.fade()
            self.descent.fade()

    @inlined
    def _may_repeat(self, step: Step) -> bool:
        """For `choose` to ask, since in `learn` the progress leaves out the latest call."""
        spent = step.progress - self.drawn_at
        if self.is_opening:  # A cheap gain now shortens the first calls of the others.
            return spent < _LONG_OPENING_REPETITION and self.repeated < 2 * self.repeats
        perturbs = step.kinds[self.heuristic] != HILL_CLIMBER
        return perturbs and spent < _LONG_REPETITION and self.repeated < self.repeats


@inlined
def _gain(step: Step) -> float:
    """How far the candidate is below the incumbent. It is 0 where that is only rounding."""
    gain = step.current - step.candidate
    return gain if abs(gain) > _ROUNDING * abs(step.current) else 0.0
