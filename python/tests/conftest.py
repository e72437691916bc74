import json
import pathlib
import subprocess
import sys

import pytest

import tvbforge as tvb


@pytest.fixture
def project():
    return pathlib.Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def code():
    return tvb.Codebook.load("briffa-7-8-4")


@pytest.fixture
def command():
    """Runs the command that the wheel installs."""

    def run(line, given=""):
        program = pathlib.Path(sys.executable).with_name("tvbforge")
        return subprocess.run([program, *line.split()], input=given, capture_output=True, text=True)

    return run


@pytest.fixture
def printed(command):
    return lambda line: json.loads(command(f"{line} --json").stdout)
