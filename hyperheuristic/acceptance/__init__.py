"""The built-in acceptance rules, one a file."""

from hyperheuristic.acceptance.accept_all import AcceptAll
from hyperheuristic.acceptance.annealing import Annealing
from hyperheuristic.acceptance.improving import Improving
from hyperheuristic.acceptance.mean_improvement import MeanImprovement
from hyperheuristic.acceptance.no_worse import NoWorse
from hyperheuristic.registry import register

register(
    AcceptAll,
    Improving,
    NoWorse,
    Annealing,
    MeanImprovement,
    built_in=True,
)
