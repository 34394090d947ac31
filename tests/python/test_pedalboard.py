"""The VST3 in pedalboard, which switches off every stem bus and never starts its transport."""

import sys

import numpy as np
import pytest

from environment import ROOT, require_module

RATE = 48_000


@pytest.fixture
def plugin(bundle, preset):
    # On Windows pedalboard takes the library, and not the bundle around it.
    path = next(bundle.glob("Contents/*/Chipdeck.vst3")) if sys.platform == "win32" else bundle
    plugin = require_module("pedalboard").load_plugin(str(path))
    plugin.load_preset(str(preset(ROOT / "tests/songs/tone.psm")))
    return plugin


def test_it_is_an_instrument_with_its_permanent_class_id(plugin):
    assert (plugin.name, plugin.is_instrument) == ("Chipdeck", True)
    assert bytes(plugin.preset_data)[8:40] == b"ChipdeckPlayer01".hex().upper().encode()


def test_it_is_silent_until_a_key_goes_down(plugin):
    left, _ = plugin([(bytes([0x90, 69, 100]), 1.0)], duration=2, sample_rate=RATE)
    assert not left[:RATE].any()
    assert np.argmax(np.abs(np.fft.rfft(left[RATE:]))) == 440


@pytest.mark.parametrize(("bend", "hz"), [(0x2000, 440), (0x3FFF, 494), (0, 392)])
def test_the_bend_arrives(plugin, bend, hz):
    messages = [(bytes([0xE0, bend & 0x7F, bend >> 7]), 0.0), (bytes([0x90, 69, 100]), 0.0)]
    left, _ = plugin(messages, duration=1, sample_rate=RATE)
    assert np.argmax(np.abs(np.fft.rfft(left))) == hz
