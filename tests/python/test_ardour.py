"""Ardour, without a display, reopens a project whose song file is gone and exports the right audio."""

import base64
import os
import shutil
import subprocess
import time
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import soundfile

from environment import DEMOS, ROOT, require

SECONDS = 6
BPM = 150
DECLICK = 144
SUPERCLOCKS_PER_SECOND = 282_240_000

LIBRARIES = Path("/usr/lib/ardour7")

# Ardour 7 now and then aborts by itself while it makes a track.
ATTEMPTS = 4

# The processor's features that Ardour may use: flushing denormals, SSE and SSE2. That keeps it from its AVX-512 mixing
# routine, which overruns its buffers. So a wrong sample or an abort in an export is ours.
WITHOUT_AVX = {"ARDOUR_FPU_FLAGS": "15"}


class Ardour:
    """Ardour with a home folder of its own, in which only Chipdeck is installed."""

    def __init__(self, home, bundle):
        require(shutil.which("ardour7-lua"), "Ardour 7 (Debian: ardour)")
        self.environment = {"PATH": os.environ["PATH"], "HOME": str(home), "LD_LIBRARY_PATH": str(LIBRARIES)}
        self.environment |= WITHOUT_AVX
        installed = shutil.copytree(bundle, home / ".vst3" / bundle.name)
        # Ardour trusts its scan only if that is newer than the plugin, in whole seconds.
        time.sleep(1.1)
        assert self.run(LIBRARIES / "ardour-vst3-scanner", "-f", installed).returncode == 0

    def run(self, *command):
        return subprocess.run(
            list(map(str, command)), env=self.environment, capture_output=True, text=True, timeout=300
        )

    def make_project(self, folder, bus, preset):
        for _ in range(ATTEMPTS):
            shutil.rmtree(folder, ignore_errors=True)
            result = self.run("ardour7-lua", Path(__file__).with_name("ardour_project.lua"), folder, bus)
            if "saved" in result.stdout:
                break
        assert "saved" in result.stdout, result

        # Ardour's scripts cannot load a preset file, but a project holds the state in the same form.
        file = folder / "project.ardour"
        project = ElementTree.parse(file)
        (plugin,) = project.iterfind(".//vst3")
        plugin.find("chunk").text = base64.b64encode(preset.read_bytes()).decode()
        for parameter in plugin.findall("Port"):
            plugin.remove(parameter)
        span = {"start": "a0", "end": f"a{SECONDS * SUPERCLOCKS_PER_SECOND}", "flags": "IsSessionRange"}
        marker = {"id": "90000", "name": "session", "locked": "0", "timestamp": "0", "cue": "0"}
        ElementTree.SubElement(project.find("Locations"), "Location", span | marker)
        project.write(file, encoding="UTF-8", xml_declaration=True)

    def export(self, folder):
        file = folder / "export.wav"
        result = self.run("ardour7-export", "-b", "float", "-o", file, folder, "project")
        assert result.returncode == 0, result
        return soundfile.read(file, dtype="float32")[0].T


@pytest.fixture(scope="module")
def ardour(tmp_path_factory, bundle):
    return Ardour(tmp_path_factory.mktemp("home"), bundle)


@pytest.mark.parametrize(
    ("song", "bus"), [*((song, 0) for song in DEMOS), (DEMOS[0], 2)], ids=lambda value: Path(str(value)).name
)
def test_a_reopened_project_exports_what_the_command_line_renders(song, bus, ardour, preset, render, tmp_path):
    songs = shutil.copytree(song.parent, tmp_path / "songs")
    ardour.make_project(tmp_path / "project", bus, preset(songs / song.name, "--routing", "both"))
    shutil.rmtree(songs)

    exported, expected = ardour.export(tmp_path / "project"), render(song, SECONDS, "--bpm", BPM)[bus]
    assert exported.shape == expected.shape and expected.any()
    assert np.array_equal(exported, expected)


def test_a_reopened_project_has_its_packed_outputs(ardour, preset, render, tmp_path):
    song = ROOT / "demos/midnight-harbour.m"
    # Stem 9 has no notes, so stem 14, the hi-hat, moves up.
    ardour.make_project(tmp_path / "project", 13, preset(song, "--routing", "stems", "--set", "outputs=packed"))
    assert np.array_equal(ardour.export(tmp_path / "project"), render(song, SECONDS, "--bpm", BPM)[14])


@pytest.mark.parametrize("song", DEMOS, ids=lambda path: path.name)
def test_a_cold_export_from_mid_song_is_what_the_command_line_renders(song, ardour, preset, render, tmp_path):
    ardour.make_project(tmp_path / "project", 0, preset(song, "--set", "offset=32"))
    exported = ardour.export(tmp_path / "project")
    expected = render(song, SECONDS, "--bpm", BPM, "--set", "offset=32")[0]
    assert exported.shape == expected.shape and expected.any()
    assert np.array_equal(exported[:, DECLICK:], expected[:, DECLICK:])


def test_ardours_avx512_routine_overruns_without_chipdeck_and_the_one_that_we_choose_does_not(ardour, tmp_path):
    if "avx512f" not in Path("/proc/cpuinfo").read_text():
        pytest.skip("the processor has no AVX-512")
    source, program = Path(__file__).with_name("ardour_mix.cpp"), tmp_path / "mix"
    built = ardour.run("g++", source, LIBRARIES / "libardour.so.3", "-o", program)
    assert built.returncode == 0, built.stderr
    assert ardour.run(program).stdout.split() == ["16", "20"]
