import shutil

import pytest


@pytest.fixture
def beside_its_files(release, tmp_path, monkeypatch):
    """Works in a scratch copy of the files that the release read and wrote."""
    shutil.copytree(release / "files", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
