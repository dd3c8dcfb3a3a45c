"""The built-in acceptance rules, one a file."""

from hyperheuristic.acceptance.accept_all import AcceptAll
from hyperheuristic.acceptance.ailla import Ailla
from hyperheuristic.acceptance.annealing import Annealing
from hyperheuristic.acceptance.great_deluge import GreatDeluge
from hyperheuristic.acceptance.improving import Improving
from hyperheuristic.acceptance.late_acceptance import LateAcceptance
from hyperheuristic.acceptance.mean_improvement import MeanImprovement
from hyperheuristic.acceptance.no_worse import NoWorse
from hyperheuristic.acceptance.record_to_record import RecordToRecord
from hyperheuristic.registry import register

register(
    AcceptAll,
    Improving,
    NoWorse,
    Annealing,
    GreatDeluge,
    LateAcceptance,
    RecordToRecord,
    MeanImprovement,
    Ailla,
    built_in=True,
)
