"""The built-in selectors, one a file."""

from hyperheuristic.registry import register
from hyperheuristic.selectors.choice_function import ChoiceFunction
from hyperheuristic.selectors.fair_share import FairShare
from hyperheuristic.selectors.multimeme import Multimeme
from hyperheuristic.selectors.random_choice import RandomChoice
from hyperheuristic.selectors.vdhc import Vdhc

register(
    Vdhc,
    Multimeme,
    RandomChoice,
    ChoiceFunction,
    FairShare,
    built_in=True,
)
