"""A roster as plain data for its figure."""

from typing import Any

from hyperheuristic.problem import Genes
from problems.ward import objective
from problems.ward.instance import Instance


def picture(instance: Instance, genes: Genes) -> dict[str, Any]:
    rows, _ = objective.split(instance, genes)
    broken = [(v.nurse, v.day, v.rule) for v in objective.violations(instance, genes)]
    unmet: list[tuple[int | None, int | None, str]] = [
        (nurse, day, "request")
        for requests, wanted in ((instance.on_requests, True), (instance.off_requests, False))
        for nurse, day, shift, weight in requests
        if weight and (rows[nurse][day] == shift) != wanted
    ]
    days = list(zip(*rows, strict=True))
    for day, shift, needed, under, _ in instance.cover:
        if under and days[day].count(shift) < needed:
            unmet.append((None, day, "short of cover"))
    return {
        "kind": "roster",
        "title": f"Cost {objective.cost(instance, genes):,}{', infeasible' if broken else ''}",
        "rows": [nurse.name for nurse in instance.nurses],
        "shifts": [shift.name for shift in instance.shifts[1:]],
        "cells": [[shift - 1 for shift in row] for row in rows],
        "first_day": 0,
        "marks": [
            {"row": row, "day": day, "rule": rule, "hard": hard}
            for hard, marks in ((True, broken), (False, unmet))
            for row, day, rule in marks
        ],
    }
