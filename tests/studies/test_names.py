from pathlib import Path

from studies.names import file_name, printable


def test_any_name_becomes_one_distinct_part_of_a_path():
    names = ["..", ".", "../x", "a/b", "a%2Fb", "a\\b", "é" * 200, "é" * 199, "x#1"]
    parts = [file_name(name) for name in names]
    assert len(set(parts)) == len(names)
    assert all(Path(part).name == part and part != ".." for part in parts)
    assert max(len(part.encode()) for part in parts) < 250
    assert parts[-1] == "x#1"


def test_a_terminal_is_shown_escape_codes_and_does_not_obey_them():
    assert printable("a\x1b[2Jb\nc") == "a\\x1b[2Jb\nc"
