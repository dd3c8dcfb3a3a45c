from pathlib import Path

import pytest

import studies
from hyperheuristic import InputError
from studies.definition import suite
from studies.definition.instances import find_instances

# Stored results name an instance by its checksum, so a generator that changes needs a new suite.
CHECKSUMS = {
    "test-bin-packing-1": "d19127eae136",
    "test-flow-shop-1": "b8a4e22ba45a",
    "test-max-sat-1": "13bc42eb218c",
    "test-tsp-1": "770aba6291f0",
    "test-vrp-1": "051efe4745e7",
    "test-ward-1": "1945d32f2e9e",
}


def test_its_instances_never_change():
    found = find_instances("suite:test-*-1", Path())
    assert {instance.name: instance.checksum[:12] for instance in found} == CHECKSUMS


def test_the_two_parts_share_no_instance():
    train, test = ({(m.problem, m.seed) for m in suite.members(p)} for p in ("train", " Test"))
    assert len(train) == len(test) == 24
    assert not train & test


def test_generate_makes_the_same_instance():
    (found,) = find_instances("suite:train-vrp-2", Path())
    assert found.source.text == studies.generate("vrp", seed=2, options={"customers": 400})


def test_a_misspelt_part_is_refused():
    with pytest.raises(InputError, match="Did you mean 'train'"):
        find_instances("suite:trian", Path())
