"""The editor in dawdreamer, in a real window on a virtual screen, worked with the mouse."""

import json
import os
import shutil
import subprocess
import sys
import time

import pytest

from environment import ROOT, require, require_module

ROUNDS = 20

# Places in the editor at its default size, with a song of four stems.
SYNC_ORIGINAL = (108, 104)
FIRST_MUTE = (258, 237)


def wait_for(find, what):
    deadline = time.monotonic() + 120
    while not (found := find()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return found


class Screen:
    def __init__(self, environment):
        self.environment = environment

    def run(self, *command):
        result = subprocess.run(list(map(str, command)), env=self.environment, capture_output=True, timeout=60)
        return result.stdout.decode().strip()

    def drawn_window(self):
        """The active window, if it holds more colours than a blank one."""
        window = self.run("xdotool", "getactivewindow")
        colours = window and self.run("import", "-silent", "-window", window, "-format", "%k", "info:")
        return window if colours and int(colours) > 200 else None

    def picture(self, window):
        return self.run("import", "-silent", "-window", window, "-format", "%#", "info:")

    def click(self, window, place):
        before = self.picture(window)
        self.run("xdotool", "mousemove", "--window", window, *place, "click", 1)
        wait_for(lambda: self.picture(window) != before, "the click to show")

    def close_window(self):
        self.run("xdotool", "key", "alt+F4")


@pytest.fixture
def screen(tmp_path):
    for program in ["Xvfb", "openbox", "xdotool", "import"]:
        require(shutil.which(program), program)
    server = subprocess.Popen(["Xvfb", "-displayfd", "1", "-screen", "0", "1400x900x24"], stdout=subprocess.PIPE)
    display = ":" + server.stdout.readline().decode().strip()
    screen = Screen({**os.environ, "DISPLAY": display, "CHIPDECK_CONFIG_DIR": str(tmp_path)})
    ready = tmp_path / "ready"
    manager = subprocess.Popen(["openbox", "--startup", f"touch '{ready}'"], env=screen.environment)
    try:
        wait_for(ready.exists, "the window manager")
        yield screen
    finally:
        for process in [manager, server]:
            process.terminate()
            process.wait()


@pytest.fixture
def host(screen, bundle, preset):
    """Starts the host. Returns its process."""
    require_module("dawdreamer")
    song = preset(ROOT / "tests/songs/held.psm")
    command = [sys.executable, ROOT / "tests/python/editor_host.py", bundle, song, str(ROUNDS)]
    with subprocess.Popen(command, env=screen.environment, stdout=subprocess.PIPE) as process:
        yield process
        process.kill()


def test_the_editor_takes_clicks_and_survives_reopening_while_audio_runs(screen, host):
    def close():
        screen.close_window()
        return json.loads(host.stdout.readline())

    window = wait_for(screen.drawn_window, "the editor")
    screen.click(window, SYNC_ORIGINAL)
    screen.click(window, FIRST_MUTE)
    parameters = close()
    assert (parameters["Sync"], parameters["Stem 1 Mute"], parameters["Stem 2 Mute"]) == ("original", "On", "Off")

    for _ in range(ROUNDS):
        wait_for(screen.drawn_window, "the editor")
        audio = close()
        assert audio["renders"] > 0 and audio["all_match"]
    assert host.wait(timeout=60) == 0
