"""What the trackers' formats add to Chipdeck, on songs written here, as heard through the command line."""

import json
import math

import numpy as np
import pytest

from psm_file import note
from tracker_files import it, mod, s3m, xm
from tracker_song import OFF, Cell, Envelope, Instrument, Song
from tracker_test_songs import ADLIB_SINE

RATE = 48000
TICK, ROW = 0.02, 0.12
C4 = note("c4")


def cycles(period, count=1):
    return [math.sin(math.tau * frame / period) for frame in range(period * count)]


def sine(period=32, **fields):
    """At c4 it sounds at 8363 / period hertz."""
    return Instrument(f"Sine {period}", cycles(period), loop_start=0, **fields)


def level(side, hz, start, seconds=0.1):
    """The amplitude of one frequency."""
    piece = side[round(start * RATE) :][: round(seconds * RATE)]
    window = np.hanning(len(piece))
    return 2 * abs(np.sum(piece * window * np.exp(-2j * np.pi * hz * np.arange(len(piece)) / RATE))) / window.sum()


@pytest.fixture
def save(tmp_path):
    def write(writer, *patterns, pans=(32,) * 4, orders=(0,)):
        path = tmp_path / "song"
        path.write_bytes(writer(Song("Test", pans, list(patterns), orders)))
        return path

    return write


@pytest.fixture
def info(chipdeck):
    return lambda song: json.loads(chipdeck("info", "--json", song))[0]


def test_past_32_channels_the_least_used_share_the_last_stem(save, render, info):
    quiet = [*range(5, 13), 39]
    low, high = sine(64), sine(8)
    cells = {(row, channel): Cell(C4, low) for channel in range(40) for row in (0, 8) if channel not in quiet}
    song = save(it, cells | {(0, channel): Cell(C4, high, volume=8) for channel in quiet}, pans=[32] * 40)
    assert info(song)["stems"] == [f"Ch{n + 1}" for n in range(40) if n not in quiet] + ["Others"]
    stems = render(song, 0.5)
    assert [number for number in range(1, 33) if level(stems[number][0], 8363 / 8, 0.1) > 1e-3] == [32]
    assert level(stems[32][0], 8363 / 8, 0.1) == pytest.approx(9 / 8 * level(stems[1][0], 8363 / 64, 0.1), rel=0.02)


def test_a_background_voice_stays_on_the_stem_of_its_channel(save, render):
    stems = render(save(it, {(0, 2): Cell(C4, sine(new_note_action=1)), (1, 2): Cell(C4, sine(8))}), 0.5)
    assert sorted(stems) == [0, 3]
    assert level(stems[3][0], 8363 / 32, 0.3) == pytest.approx(level(stems[3][0], 8363 / 8, 0.3), rel=0.02)


def test_each_side_of_a_stereo_sample_has_its_own_speaker(save, render):
    both = Instrument("Both", cycles(32), loop_start=0, right=cycles(8, 4))
    left, right = render(save(it, {(0, 0): Cell(C4, both)}), 0.3)[0]
    assert level(left, 8363 / 32, 0.1) > 1000 * level(left, 8363 / 8, 0.1)
    assert level(right, 8363 / 8, 0.1) > 1000 * level(right, 8363 / 32, 0.1)


def test_a_release_leaves_the_sustain_loop(save, render):
    two_parts = Instrument("Two", cycles(32, 2) + cycles(8, 4), loop_start=64, sustain=(0, 32))
    left, _ = render(save(it, {(0, 0): Cell(C4, two_parts), (4, 0): Cell(OFF)}), 1)[0]
    assert level(left, 8363 / 32, 3 * ROW) > 100 * level(left, 8363 / 8, 3 * ROW)
    assert level(left, 8363 / 8, 5 * ROW) > 100 * level(left, 8363 / 32, 5 * ROW)


@pytest.mark.parametrize("bpm", [60, 125, 250])
def test_protracker_swaps_a_sample_where_it_ends_at_any_tempo(save, render, bpm):
    hz = 3546895 / 428
    first = Instrument("First", cycles(32, 52))
    left, _ = render(save(mod, {(0, 0): Cell(C4, first), (1, 0): Cell(instrument=sine(8))}), 0.5, "--bpm", bpm)[0]
    swap = max(32 * 52 / hz, 15 / bpm)
    assert level(left, hz / 32, 0.1, 0.09) > 100 * level(left, hz / 8, 0.1, 0.09)
    assert level(left, hz / 8, swap + 0.002, 0.05) == pytest.approx(level(left, hz / 32, 0.1, 0.09), rel=0.02)


def test_a_change_of_pan_makes_no_click(save, render):
    cells = {(row, 0): Cell(effect="X00" if row % 2 else "XFF") for row in range(1, 16)}
    left, _ = render(save(it, cells | {(0, 0): Cell(C4, sine(128))}), 2)[0]
    assert np.abs(np.diff(left)).max() < 0.03 * np.abs(left).max()


@pytest.mark.parametrize(("model", "effect"), [("a500", "E01"), ("a500", "E00"), ("a1200", "E01"), ("a1200", "E00")])
def test_the_amiga_filters_follow_their_circuits(save, render, tmp_path, model, effect):
    song, hz = save(mod, {(0, 0): Cell(note("c5"), sine(4), effect=effect)}), 3546895 / 214 / 4
    plain = level(render(song, 0.3)[0][0], hz, 0.1)
    filtered = level(render(song, 0.3, "--set", f"amiga-filter={model}", "--force")[0][0], hz, 0.1)
    fixed = (1 + (hz / 4420) ** 2) ** -0.5 if model == "a500" else 1
    switched = (1 + (hz / 3090) ** 4) ** -0.5 if effect == "E00" else 1
    assert 20 * math.log10(filtered / plain) == pytest.approx(20 * math.log10(fixed * switched), abs=0.4)


def test_an_adlib_note_has_its_pitch_volume_and_release(save, render):
    cells = {(0, 1): Cell(note("a4"), ADLIB_SINE), (2, 1): Cell(volume=55), (4, 1): Cell(OFF)}
    left, _ = render(save(s3m, cells), 1)[2]
    # Eight steps of the chip's 0.75 dB.
    assert level(left, 440, 2.5 * ROW) / level(left, 440, 0.5 * ROW) == pytest.approx(0.5, rel=0.02)
    assert level(left, 440, 0.5 * ROW) > 0.5 * np.abs(left).max() > 1000 * level(left, 440, 6 * ROW)


def test_an_envelope_of_fasttracker_glides_through_each_tick(save, render):
    swell = sine(4, volume_envelope=Envelope([(0, 0), (4, 64)]))
    left, _ = render(save(xm, {(0, 0): Cell(C4, swell)}), 0.3)[0]
    halfway, full = (level(left, 8363 / 4, start - 0.002, 0.004) for start in (2.5 * TICK, 10 * TICK))
    assert halfway / full == pytest.approx(3 / 8, rel=0.03)


@pytest.mark.parametrize("writer", [mod, s3m, xm, it])
def test_orders_that_are_never_reached_are_further_subsongs(save, info, writer):
    first = {(0, 0): Cell(C4, sine()), (15, 1): Cell(effect="B00")}
    second = {(0, 0): Cell(C4, sine()), (7, 1): Cell(effect="B02")}
    subsongs = info(save(writer, first, second, orders=[0, 1, 1]))["subsong_list"]
    assert [(each["ticks"], each["loop_ticks"]) for each in subsongs] == [(96, 96), (96, 48)]


def test_a_module_plays_from_inside_an_unreal_package(save, chipdeck):
    song = save(xm, {(0, 0): Cell(C4, sine())})
    alone = chipdeck("trace", song)
    song.write_bytes(b"\xc1\x83\x2a\x9e" + bytes(range(200)) + song.read_bytes() + bytes(30))
    assert chipdeck("trace", song) == alone and " 1,1,8363,1024,128,0" in alone
