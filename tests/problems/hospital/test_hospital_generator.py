import numpy as np
import pytest

from hyperheuristic import InputError, Source
from problems.hospital import Hospital
from problems.hospital.generator import Shape, generate, plant

HOSPITAL = Hospital()

# Özcan 2005, Table 1: departments, nurses, the share of rank 2, and rest days a nurse.
TABLE_1 = {
    "mhtr-like": (4, 20, 0.19, 0.55),
    "rnd1": (3, 21, 0.28, 1.95),
    "rnd2": (3, 21, 0.32, 0.67),
    "rnd3": (3, 21, 0.32, 2.19),
    "rnd4": (4, 21, 0.42, 1.67),
    "rnd5": (4, 21, 0.37, 2.33),
    "rnd6": (4, 21, 0.42, 0.95),
    "rnd7": (6, 34, 0.38, 1.97),
    "rnd8": (8, 51, 0.35, 1.88),
    "rnd9": (6, 66, 0.30, 2.09),
}


def assert_planted(seed, shape, text):
    genes = np.array(plant(seed, shape)[1], np.int32).ravel()
    assert HOSPITAL.check(HOSPITAL.read(Source("x", text), None), genes).objective == 0


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"departments": 4, "rank2": 0.5, "presets": 0.5},
        {"min_cover": 2, "min_shifts": 10, "rest_days": 3},
        {"days": 40, "successive": "day-then-night", "max_nights": 1, "max_days": 5},
    ],
)
def test_the_planted_roster_is_perfect(seed, options):
    assert_planted(seed, Shape(**options), generate(seed, Shape(**options)))


@pytest.mark.parametrize("name", HOSPITAL.bundled())
def test_a_bundled_instance_is_what_its_command_generates(name):
    text = HOSPITAL.bundled()[name].read_text()
    words = text.splitlines()[1].split()
    seed, shape = int(words[5]), Shape(**dict(word.split("=") for word in words[7::2]))
    assert generate(seed, shape) == text
    assert_planted(seed, shape, text)


@pytest.mark.parametrize("name", TABLE_1)
def test_the_papers_shapes(name):
    instance = HOSPITAL.read(Source(name, HOSPITAL.bundled()[name].read_text()), None)
    departments, nurses, experienced, rest_days = TABLE_1[name]
    assert (len(instance.departments), len(instance.nurses)) == (departments, nurses)
    assert np.mean([n.rank == 2 for n in instance.nurses]) == pytest.approx(experienced, abs=0.03)
    assert np.mean([len(n.rest_days) for n in instance.nurses]) == pytest.approx(
        rest_days, abs=0.03
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"nurses": 2}, "cannot fill 3 departments"),
        ({"min_cover": 4}, "no perfect roster"),
        ({"min_shifts": 14}, "cannot work 14 shifts"),
        ({"nurses": 10_000, "days": 3_000}, "too many cells"),
    ],
)
def test_an_impossible_shape_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        generate(0, Shape(**options))
