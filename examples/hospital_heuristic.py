"""A low-level heuristic for a built-in problem, in plain Python."""

from hyperheuristic import Run, heuristic
from problems.hospital.roster import Roster


@heuristic("hospital", "mutation", name="turn-week")
def turn_week(roster: Roster, run: Run) -> None:
    """Move up to seven of a nurse's shifts a day later, and the last of them to the front."""
    first, stop = roster.nurses_in(run.scope)
    nurse = run.random.between(first, stop)
    start = run.random.below(roster.days)
    week = range(start, min(start + 7, roster.days))
    row = roster.shifts[nurse]
    free = [day for day in week if roster.allows(nurse, day, row[day])]  # Presets stay.
    row[free] = row[free[-1:] + free[:-1]]
