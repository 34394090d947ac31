"""Fixtures for the tests in third-party hosts and readers. `cargo xtask test` builds what they point to."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
import soundfile

from environment import ROOT, require

# They drive Debian's Ardour and an X server.
collect_ignore = [] if sys.platform == "linux" else ["test_ardour.py", "test_editor.py"]


def located(variable, default, what):
    path = Path(os.environ.get(variable, ROOT / default)).resolve()
    require(path.exists(), f"{what} at {path} (or set {variable})")
    return path


@pytest.fixture(scope="session")
def chipdeck():
    """Runs the command line, which must succeed, and returns its standard output."""
    program = located("CHIPDECK_CLI", "target/debug/chipdeck", "the command line")

    def run(*arguments):
        result = subprocess.run([program, *map(str, arguments)], capture_output=True, encoding="utf-8", timeout=300)
        assert result.returncode == 0, result.stderr
        return result.stdout

    return run


@pytest.fixture(scope="session")
def bundle():
    return located("CHIPDECK_VST3", "target/bundled-dev/Chipdeck.vst3", "the VST3 bundle")


@pytest.fixture(scope="session")
def corpus():
    if os.environ.get("CHIPDECK_CORPUS") == "none":
        pytest.skip("needs the corpus")
    return located("CHIPDECK_CORPUS", "../shared/corpus", "the corpus")


@pytest.fixture
def preset(chipdeck, tmp_path):
    """Makes a preset of a song, and returns its path."""

    def make(song, *options):
        path = tmp_path / "song.vstpreset"
        chipdeck("preset", song, "-o", path, "--force", *options)
        return path

    return make


@pytest.fixture
def render(chipdeck, tmp_path):
    """Renders a song with the command line: each audible bus by its number, 0 for the mix, as two rows of samples."""

    def run(song, seconds, *options):
        folder = tmp_path / "render"
        chipdeck("render", song, "-o", folder, "--length", seconds, *options, "--stems")
        return {
            0 if file.stem == "mix" else int(file.stem[:2]): soundfile.read(file, dtype="float32")[0].T
            for file in folder.glob("*/*.wav")
        }

    return run
