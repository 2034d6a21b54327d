from typing import NamedTuple

import pytest

from planmaker.cli.main import run


class Ended(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def planmaker(capsys, monkeypatch, tmp_path):
    """Runs a command in an empty folder, with English messages."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LANGUAGE", "en")
    monkeypatch.setenv("PLANMAKER_TRACEBACK", "1")

    def call(*arguments):
        return Ended(run([str(argument) for argument in arguments]), *capsys.readouterr())

    return call
