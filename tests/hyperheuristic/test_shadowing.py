import subprocess
import sys

import pytest


def import_beside(folder, file):
    (folder / file).parent.mkdir(exist_ok=True)
    (folder / file).touch()
    command = [sys.executable, "-c", "import hyperheuristic, studies; studies.StudyStoppedError"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("file", "named"), [("problems.py", "problems.py"), ("studies/__init__.py", "studies")]
)
def test_a_file_that_hides_a_package_is_named(tmp_path, file, named):
    assert f"{tmp_path / named} hides the package" in import_beside(tmp_path, file).stderr


def test_a_folder_of_study_files_hides_nothing(tmp_path):
    assert import_beside(tmp_path, "studies/mine.toml").returncode == 0
