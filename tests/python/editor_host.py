"""Hosts the plugin's editor in dawdreamer. It runs as a process of its own, since an open editor blocks its thread.

usage: editor_host.py BUNDLE PRESET ROUNDS

The editor opens once while the host is stopped, and then ROUNDS times while another thread renders. An interrupt closes
it. Reports are lines of JSON.
"""

import contextlib
import json
import signal
import sys
import threading

import dawdreamer
import numpy as np


def report(facts: object) -> None:
    print(json.dumps(facts), flush=True)


class Host:
    def __init__(self, bundle: str, preset: str) -> None:
        self.engine = dawdreamer.RenderEngine(48_000, 512)
        self.plugin = self.engine.make_plugin_processor("chipdeck", bundle)
        self.plugin.load_vst3_preset(preset)
        self.engine.load_graph([(self.plugin, [])])
        self.is_done = threading.Event()
        self.matches: list[bool] = []

    def show_editor(self) -> None:
        # dawdreamer's bindings wrap the interrupt in a SystemError.
        with contextlib.suppress(KeyboardInterrupt, SystemError):
            self.plugin.open_editor()

    def watch(self, *names: str) -> None:
        """Reports each change of these parameters."""
        indices = {self.plugin.get_parameter_name(n): n for n in range(self.plugin.get_plugin_parameter_size())}
        before = {name: self.plugin.get_parameter_text(indices[name]) for name in names}

        def look(*_: object) -> None:
            for name in names:
                if (text := self.plugin.get_parameter_text(indices[name])) != before[name]:
                    before[name] = text
                    report({name: text})

        # Asking from another thread deadlocks dawdreamer. Signal handlers run on the editor's own.
        signal.signal(signal.SIGALRM, look)
        signal.setitimer(signal.ITIMER_REAL, 0.1, 0.1)

    def keep_rendering(self) -> None:
        """Notes for each render whether it is audible and equals the first."""
        self.engine.render(1.0)
        first = self.engine.get_audio()
        while not self.is_done.wait(0.02):
            self.engine.render(1.0)
            self.matches.append(bool(first.any() and np.array_equal(self.engine.get_audio(), first)))


def main(bundle: str, preset: str, rounds: int) -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    host = Host(bundle, preset)
    host.watch("Sync", "Stem 1 Mute")
    host.show_editor()
    signal.setitimer(signal.ITIMER_REAL, 0)
    report("closed")

    audio = threading.Thread(target=host.keep_rendering, daemon=True)
    audio.start()
    for _ in range(rounds):
        before = len(host.matches)
        host.show_editor()
        report({"renders": len(host.matches) - before, "all match": all(host.matches)})
    host.is_done.set()
    audio.join()


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]))
