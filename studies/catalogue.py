"""The built-in problems, a line each. Each is imported only when it is first asked for."""

from hyperheuristic.registry import problems

problems.defer("hospital", "low_level.hospital")
problems.defer("vrp", "low_level.vrp")
