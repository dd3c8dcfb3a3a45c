import matplotlib as mpl
import pandas as pd
import pytest

from dashboards.pairwise_wins import pairwise_wins
from dashboards.reached_target import reached_target
from dashboards.solutions import draw_picture, save_picture
from dashboards.style import Palette, theme
from dashboards.success_rates import success_rates

ROSTER = {
    "kind": "roster",
    "title": r"$\frac$",
    "rows": ["Ann", "_Bo"],
    "groups": ["A", "B"],
    "shifts": ["D", "N"],
    "cells": [[0, 1, -1], [-1, -1, 1]],
    "first_day": 1,
    "marks": [
        {"row": 0, "day": 1, "rule": "nights", "hard": True},
        {"row": None, "day": 2, "rule": "cover", "hard": False},
        {"row": None, "day": 0, "rule": "cover", "hard": True, "group": "B"},
        {"row": 1, "day": None, "rule": "load", "hard": False},
    ],
}
ROUTES = {
    "kind": "routes",
    "title": "r",
    "points": [[0, 0], [1, 0], [1, 1]],
    "routes": [[1, 2], []],
    "depot": 0,
}
SCHEDULE = {
    "kind": "schedule",
    "title": "s",
    "jobs": [2, 1],
    "starts": [[0, 3], [3, 7]],
    "durations": [[3, 2], [4, 1]],
}


@pytest.mark.parametrize(
    ("picture", "name", "start"),
    [(ROSTER, "a.PNG", b"\x89PNG"), (ROUTES, "a.pdf", b"%PDF"), (SCHEDULE, "new/a.svg", b"<?xml")],
)
def test_the_suffix_gives_the_format(tmp_path, picture, name, start):
    save_picture(picture, tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)


def test_a_bad_suffix_or_picture_writes_nothing(tmp_path):
    with pytest.raises(ValueError, match="must end in"):
        save_picture(ROSTER, tmp_path / "a.jpg")
    with pytest.raises(ValueError, match="cannot be drawn"):
        save_picture({"kind": "roster"}, tmp_path / "a.png")
    assert list(tmp_path.iterdir()) == []


def test_the_users_settings_are_left_alone(tmp_path):
    with mpl.rc_context({"text.usetex": True, "font.size": 30}):
        save_picture(ROSTER, tmp_path / "a.png")
        assert mpl.rcParams["font.size"] == 30


def test_violations_are_marked_where_they_are():
    with theme():
        axes = draw_picture(ROSTER).axes[0]
    cover, load, _, nights = axes.lines
    assert [frame.get_bbox().bounds for frame in axes.patches] == [(0, 1, 1, 1)]
    assert nights.get_xydata().tolist() == [[1.5, 0.5]]
    (day, below), (beside, row) = *cover.get_xydata(), *load.get_xydata()
    assert (day, row) == (2.5, 1.5)
    assert below > 2
    assert beside > 3


def test_a_route_closes_through_its_depot():
    lines = [line.get_xydata().tolist() for line in draw_picture(ROUTES).axes[0].lines]
    assert lines[:2] == [[[1, 0], [1, 1]], [[1, 1], [0, 0], [1, 0]]]


def test_failed_runs_keep_the_share_at_the_target_below_one():
    runs = pd.DataFrame({"strategy": "a", "success": [True, False, True, False]})
    figure = reached_target({"i": runs.assign(evaluations=[30, 99, 10, 99])}, ["a"], Palette("a"))
    assert figure.axes[0].lines[0].get_xydata().tolist()[1:] == [[10, 0.25], [30, 0.5], [99, 0.5]]


def test_wins_are_counted_for_the_row():
    instances = pd.DataFrame(
        {"instance": [1, 2, 3, 4], "a": "a", "b": "b", "winner": [*"bba", None]}
    )
    axes = pairwise_wins(instances, instances[:1], ["b", "a"], Palette("ab")).axes[0]
    assert [text.get_text() for text in axes.texts] == ["–", "2", "1", "–"]
    assert [(int(frame.get_y()), int(frame.get_x())) for frame in axes.patches] == [(0, 1)]


def test_twenty_long_names_stay_inside_the_figure():
    names = [f"choice-function, recency {number}, with annealing" for number in range(20)]
    summary = pd.DataFrame(
        {"strategy": names, "instance": "a-long-instance-name", "success_rate": 1}
    )
    with theme():
        figure = success_rates(summary, names, Palette(names))
        drawn = figure.get_tightbbox()
    assert all(figure.bbox_inches.contains(*corner) for corner in drawn.get_points())
    assert len({Palette(names).colour(name) for name in names}) == 20
