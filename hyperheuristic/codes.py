"""The numbers that stand for kinds and outcomes in a `Step`."""

KINDS = ("mutation", "crossover", "hill-climber", "ruin-recreate")
MUTATION, CROSSOVER, HILL_CLIMBER, RUIN_RECREATE = range(4)

# What came of a step. PENDING: the step is part of a chain that has not been judged yet.
NEW_BEST, BETTER, ACCEPTED, REJECTED, PENDING = range(5)

NONE = -1
