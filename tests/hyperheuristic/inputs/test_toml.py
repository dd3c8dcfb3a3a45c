from typing import Any, Literal

import pytest
from pydantic import Field

from hyperheuristic.errors import InputError
from hyperheuristic.inputs.toml import Settings, parse_toml, validate


class Strategy(Settings):
    search: Literal["memetic", "single-point"] = "memetic"
    hill_climber: str | list[str] = "all"
    rate: float | None = Field(None, le=1)
    sizes: tuple[int, ...] = ()
    elitist: bool = False
    extra: dict[str, Any] = Field(default_factory=dict)


class Study(Settings):
    strategy: list[Strategy]


def load(text):
    return validate(Study, parse_toml(text, "s.toml"), "s.toml")


def test_keys_match_in_any_spelling():
    study = load('[[Strategy]]\n" Hill-Climber" = "a"\nELITIST = true\nextra = {A = true}')
    assert study.strategy == [Strategy(hill_climber="a", elitist=True, extra={"A": True})]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("serach = 1", "strategy 2: unknown key 'serach'. Did you mean 'search'"),
        ('search = "memtic"', "strategy 2, search: .* Did you mean 'memetic'"),
        ("rate = true", "strategy 2: rate cannot be true or false"),
        ("sizes = [1, true]", "sizes cannot be true or false"),
        ("rate = nan", "strategy 2, rate: should be a finite number"),
        ("rate = 2", "strategy 2, rate: should be less than or equal to 1"),
        ('hill_climber = ["a", 2]', "strategy 2, hill_climber 2: should be a string"),
        ("rate = 1\nRate = 1", "'rate' is given twice"),
        ("rate = 0,5", "line 3: .*decimal point"),
        ("search = memetic", "line 3: .*quotation marks"),
        ("rate = " + "9" * 5000, "too many digits"),
        ("rate = " + "[" * 40 + "]" * 40, "nested"),
        ("rate = " + "[" * 5000, "nested"),
        ("a." * 200_000 + "a = 1", "nested"),
        ("rate = {" + "a." * 200_000 + "a = 1}", "nested"),
    ],
    ids=lambda text: text[:20],
)
def test_a_fault_names_its_place(line, message):
    with pytest.raises(InputError, match=rf"^s\.toml.*{message}"):
        load(f"[[strategy]]\n[[strategy]]\n{line}")


def test_many_dots_are_not_nesting():
    text = f'a = [\n"{"x." * 50}",\n{"0.5, " * 50}\n]\n# {"." * 80}\nb = """\n{"." * 80}\n"""'
    assert len(parse_toml(text)["a"]) == 51


def test_a_missing_key_is_named():
    with pytest.raises(InputError, match="the key 'strategy' is missing"):
        load("")


def test_damaged_files_give_settings_or_a_message():
    good = '[[strategy]]\nsearch = "memetic"\nrate = 0.5\nsizes = [1, 2]\nextra = {a = 1}\n'
    outcomes = set()
    for at in range(len(good)):
        for damaged in (good[:at], *(good[:at] + c + good[at + 1 :] for c in ["", *'"[.=\n9'])):
            try:
                outcomes.add(type(load(damaged)))
            except InputError:
                outcomes.add(InputError)
    assert outcomes == {Study, InputError}
