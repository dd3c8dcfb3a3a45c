"""The built-in selectors, one a file."""

from hyperheuristic.registry import register
from hyperheuristic.selectors.bandit import Bandit
from hyperheuristic.selectors.choice_function import ChoiceFunction
from hyperheuristic.selectors.fair_share import FairShare
from hyperheuristic.selectors.modified_choice_function import ModifiedChoiceFunction
from hyperheuristic.selectors.multimeme import Multimeme
from hyperheuristic.selectors.random_choice import RandomChoice
from hyperheuristic.selectors.roulette import Roulette
from hyperheuristic.selectors.sequence import Sequence
from hyperheuristic.selectors.vdhc import Vdhc

register(
    Vdhc,
    Multimeme,
    RandomChoice,
    ChoiceFunction,
    ModifiedChoiceFunction,
    Roulette,
    Bandit,
    Sequence,
    FairShare,
    built_in=True,
)
