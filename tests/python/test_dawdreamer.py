"""The VST3 in dawdreamer, a host built on JUCE, bounces what the command line renders."""

import numpy as np
import pytest

from environment import DEMOS, ROOT, require_module

RATE = 48_000
SECONDS = 6
BPM = 133.37
DECLICK = RATE * 3 // 1000

every_demo = pytest.mark.parametrize("song", DEMOS, ids=lambda path: path.name)


class Host:
    def __init__(self, bundle, preset, block=512):
        self.engine = require_module("dawdreamer").RenderEngine(RATE, block)
        self.plugin = self.engine.make_plugin_processor("chipdeck", str(bundle))
        self.plugin.load_vst3_preset(str(preset))
        self.engine.set_bpm(BPM)

    def bounce(self):
        """Returns the samples by bus, side and frame."""
        self.engine.load_graph([(self.plugin, [])])
        self.engine.render(SECONDS)
        return self.engine.get_audio().reshape(-1, 2, SECONDS * RATE)


def held_bpm():
    """dawdreamer keeps its tempo in single precision."""
    return float(np.float32(BPM))


def assert_buses_equal(bounce, expected):
    assert len(expected) > 2 and len(bounce) == 33
    for bus, samples in enumerate(bounce):
        assert np.array_equal(samples, expected.get(bus, np.zeros_like(samples))), f"bus {bus}"


@every_demo
def test_the_mix_and_each_stem_equal_the_command_line(song, bundle, preset, render):
    bounce = Host(bundle, preset(song, "--routing", "both")).bounce()
    assert_buses_equal(bounce, render(song, SECONDS, "--bpm", held_bpm()))


@every_demo
def test_the_mix_is_right_with_the_stem_buses_deactivated(song, bundle, preset, render):
    host = Host(bundle, preset(song, "--routing", "both"), block=333)
    host.plugin.disable_nonmain_buses()
    mix, *stems = host.bounce()
    assert not np.any(stems)
    assert mix.any() and np.array_equal(mix, render(song, SECONDS, "--bpm", held_bpm())[0])


def test_original_sync_and_a_presets_mixer_equal_the_command_line(bundle, preset, render):
    mixer = ["--set", "gain=-4.5", "--set", "width=35", "--set", "stem-pan-1=-0.3", "--set", "transpose=2"]
    bounce = Host(bundle, preset(DEMOS[0], "--routing", "both", "--sync", "original", *mixer)).bounce()
    assert_buses_equal(bounce, render(DEMOS[0], SECONDS, *mixer))


@every_demo
def test_an_arrangement_equals_the_command_line(song, bundle, preset, render):
    clips = ["--arrange", "1.1-1.2, 5 only 1 2 3, 6.4.1 x4, 3.1 +2, rest 1, 7"]
    bounce = Host(bundle, preset(song, "--routing", "both", *clips)).bounce()
    assert_buses_equal(bounce, render(song, SECONDS, "--bpm", held_bpm(), *clips))


def test_a_saved_project_bounces_the_same_twice(bundle, preset, render, tmp_path):
    first = Host(bundle, preset(DEMOS[0], "--routing", "both"))
    first.plugin.save_state(str(tmp_path / "state"))
    host = Host(bundle, preset(DEMOS[-1], "--sync", "original"))
    host.plugin.load_state(str(tmp_path / "state"))
    expected = render(DEMOS[0], SECONDS, "--bpm", held_bpm())
    assert_buses_equal(host.bounce(), expected)
    assert_buses_equal(host.bounce(), expected)


def test_a_note_plays_on_the_main_bus_while_the_song_is_on_the_stems(bundle, preset):
    host = Host(bundle, preset(ROOT / "tests/songs/tone.psm", "--routing", "stems"))
    host.plugin.add_midi_note(81, 100, 1.0, 1.0)
    main = host.bounce()[0, 0]
    assert not main[:RATE].any() and not main[3 * RATE :].any()
    assert np.argmax(np.abs(np.fft.rfft(main[RATE : 2 * RATE]))) == 880


@every_demo
def test_a_cold_bounce_from_mid_song_equals_the_command_line(song, bundle, preset, render):
    bounce = Host(bundle, preset(song, "--routing", "both", "--set", "offset=32"), block=64).bounce()
    expected = render(song, SECONDS, "--bpm", held_bpm(), "--set", "offset=32")
    assert_buses_equal(bounce[..., DECLICK:], {bus: samples[:, DECLICK:] for bus, samples in expected.items()})


@every_demo
def test_bounces_under_tempo_and_offset_automation_are_identical(song, bundle, preset):
    def bounces():
        host = Host(bundle, preset(song))
        # Tempo steps for the first four beats; a new offset every 0.4 s throughout.
        host.engine.set_bpm(np.repeat(np.float32([150, 90, 171, 110, *[BPM] * 16]), 960), ppqn=960)
        (offset,) = (each["index"] for each in host.plugin.get_parameters_description() if each["name"] == "Offset")
        beats = np.repeat(np.arange(15) * 7 % 23, SECONDS * RATE // 15)
        host.plugin.set_automation(offset, np.float32(beats / 16384))
        return [host.bounce()[0].copy() for _ in range(2)]

    first, *others = bounces() + bounces()
    assert first.any() and not np.array_equal(first, Host(bundle, preset(song)).bounce()[0])
    assert all(np.array_equal(first, other) for other in others)
