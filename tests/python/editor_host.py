"""Hosts the plugin's editor in dawdreamer. It runs as a process of its own, since an open editor blocks its thread.

usage: editor_host.py BUNDLE PRESET ROUNDS

The editor opens once while the host is stopped, and then ROUNDS times while another thread renders. A line of JSON is
printed after each closing.
"""

import json
import sys
import threading

import dawdreamer
import numpy as np


def report(**facts: object) -> None:
    print(json.dumps(facts), flush=True)


def main(bundle: str, preset: str, rounds: int) -> None:
    engine = dawdreamer.RenderEngine(48_000, 512)
    plugin = engine.make_plugin_processor("chipdeck", bundle)
    plugin.load_vst3_preset(preset)
    engine.load_graph([(plugin, [])])

    plugin.open_editor()
    parameters = range(plugin.get_plugin_parameter_size())
    report(**{plugin.get_parameter_name(index): plugin.get_parameter_text(index) for index in parameters})

    engine.render(1.0)
    expected = engine.get_audio()
    matches: list[bool] = []
    is_done = threading.Event()

    def render() -> None:
        while not is_done.wait(0.02):
            engine.render(1.0)
            matches.append(bool(expected.any() and np.array_equal(engine.get_audio(), expected)))

    audio = threading.Thread(target=render, daemon=True)
    audio.start()
    for _ in range(rounds):
        before = len(matches)
        plugin.open_editor()
        report(renders=len(matches) - before, all_match=all(matches))
    is_done.set()
    audio.join()


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]))
