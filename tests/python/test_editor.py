"""The editor in dawdreamer, in a real window on a virtual screen, worked with the mouse."""

import contextlib
import json
import os
import select
import shutil
import signal
import subprocess
import sys
import time

import pytest

from environment import ROOT, require, require_module

ROUNDS = 20
PATIENCE_SECONDS = 60

# Places in the editor at its default size, with a song of four stems.
SYNC_ORIGINAL = (108, 104)
FIRST_MUTE = (224, 237)
# A pixel of that mute button, on the screen.
MUTE_COLOUR = "%[pixel:p{248,280}]"


class Desktop:
    """A screen with the host on it."""

    def __init__(self, environment, host):
        self.environment = environment
        self.host = host

    def run(self, *command):
        result = subprocess.run(list(map(str, command)), env=self.environment, capture_output=True, timeout=60)
        return result.stdout.decode().strip()

    def wait_until(self, is_true, what):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not is_true():
            assert self.host.poll() is None, "the host has ended"
            assert time.monotonic() < deadline, f"gave up waiting for {what}"
            time.sleep(0.1)

    def picture(self, measure):
        return self.run("import", "-silent", "-window", "root", "-format", measure, "info:")

    def wait_for_editor(self):
        self.wait_until(lambda: int(self.picture("%k")) > 1000, "more colours than a blank window has")

    def wait_for_motion(self):
        """Only audio moves the playhead and the oscilloscopes."""
        before = self.picture("%#")
        self.wait_until(lambda: self.picture("%#") != before, "the picture to move")

    def click(self, place):
        self.run("xdotool", "getactivewindow", "mousemove", "--window", "%1", *place)
        self.run("xdotool", "click", 1)

    def next_report(self):
        self.wait_until(lambda: select.select([self.host.stdout], [], [], 0)[0], "the host's report")
        return json.loads(self.host.stdout.readline())

    def close_editor(self):
        self.host.send_signal(signal.SIGINT)
        return self.next_report()


@contextlib.contextmanager
def running(command, environment=None):
    with subprocess.Popen(list(map(str, command)), env=environment, stdout=subprocess.PIPE, bufsize=0) as process:
        try:
            yield process
        finally:
            process.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(5)
            process.kill()


@pytest.fixture
def desktop(bundle, preset, tmp_path):
    require_module("dawdreamer")
    for program in ["Xvfb", "openbox", "xdotool", "import"]:
        require(shutil.which(program), program)
    host = [sys.executable, ROOT / "tests/python/editor_host.py", bundle, preset(ROOT / "tests/songs/held.psm"), ROUNDS]
    with running(["Xvfb", "-displayfd", 1, "-noreset", "-screen", 0, "1300x820x24"]) as screen:
        display = ":" + screen.stdout.readline().decode().strip()
        environment = {**os.environ, "DISPLAY": display, "CHIPDECK_CONFIG_DIR": str(tmp_path)}
        # The host cannot open a window before there is a window manager.
        with running(["openbox", "--startup", "echo ready"], environment) as manager:
            assert b"ready\n" in manager.stdout
            with running(host, environment) as process:
                yield Desktop(environment, process)


def test_the_editor_takes_clicks_and_survives_reopening_while_audio_runs(desktop):
    desktop.wait_for_editor()
    unlit = desktop.picture(MUTE_COLOUR)
    for place, report in [(SYNC_ORIGINAL, {"Sync": "original"}), (FIRST_MUTE, {"Stem 1 Mute": "On"})]:
        desktop.click(place)
        assert desktop.next_report() == report
    desktop.run("xdotool", "mousemove", 0, 0)
    time.sleep(1)
    assert desktop.picture(MUTE_COLOUR) != unlit, "the button must light although the host runs no blocks"
    assert desktop.close_editor() == "closed"

    for _ in range(ROUNDS):
        desktop.wait_for_editor()
        desktop.wait_for_motion()
        audio = desktop.close_editor()
        assert audio["renders"] > 0 and audio["all match"]
    assert desktop.host.wait(PATIENCE_SECONDS) == 0
