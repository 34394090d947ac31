"""The MOD, S3M, XM and IT songs of the tests that run over every format."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import psm_test_songs
from psm_file import note
from tracker_files import it, mod, s3m, xm
from tracker_song import OFF, ROWS, Cell, Envelope, Instrument, Pattern, Song

PANS = [32, 12, 52, 32]

# Modulator and carrier: flags, level, attack and decay, sustain and release, waveform; then the connection.
ADLIB_CLICK = Instrument("Click", adlib=bytes.fromhex("0103 3f00 00fd ffff 0000 00"))
ADLIB_SINE = Instrument("Sine", adlib=bytes.fromhex("2121 3f00 00f0 0f0f 0000 00"))
ADLIB_REED = Instrument("Reed", adlib=bytes.fromhex("61e1 1a04 7362 2436 0100 0a"))


def clicks(instrument: Instrument) -> Song:
    return Song("Click", PANS, [{(row, 0): Cell(note("c5"), instrument) for row in range(0, ROWS, 4)}], [0])


def click() -> Song:
    """A millisecond of sound on every beat, loudest on its first frame."""
    return clicks(Instrument("Click", psm_test_songs.CLICK))


def endless(first: Cell) -> Song:
    return Song("Tone", PANS, [{(0, 0): first}, {(ROWS - 1, 1): Cell(effect="B01")}], [0, 1])


def tone(hz: float) -> Song:
    """A 440 for ever, in a tracker that plays c4 at `hz` frames a second."""
    cycles, half = Fraction(2 * 440 / hz).limit_denominator(1500).as_integer_ratio()
    wave = [math.sin(math.pi * cycles * frame / half) for frame in range(2 * half)]
    return endless(Cell(note("c4"), Instrument("Sine", wave, loop_start=0)))


def shimmer(name: str, cycles: int, loop_cycles: int | None) -> Instrument:
    sample = psm_test_songs.shimmer(name, cycles, loop_cycles)
    return Instrument(name, sample.wave, sample.rate, loop_start=sample.loop_start)


STRINGS, ORGAN, DRONE = shimmer("Strings", 90, 67), shimmer("Organ", 11, 11), shimmer("Drone", 300, None)
SWELL = Envelope([(0, 16), (40, 64), (90, 48), (150, 0)], sustain=2)
SWAY = Envelope([(0, 8), (70, 56), (140, 8)], loops=True)


def held(effects: str, voices: tuple[Instrument, Instrument, Instrument], turn: Cell) -> Song:
    """Long notes with a swell, vibrato and a glide, whose `effects` are given in that order, and a sample that plays
    for seconds. `turn` is what happens to the note with vibrato."""
    swell, vibrato, glide = effects.split()
    strings, organ, lead = voices
    patterns = []
    for low, middle, high, top in [("c3", "g3", "e4", "c5"), ("f3", "a3", "d4", "a4")]:
        pattern: Pattern = {(0, 0): Cell(note(low), DRONE), (0, 1): Cell(note(middle), strings, volume=8)}
        pattern |= {(row, 1): Cell(effect=swell + ("10" if row < 40 else "01")) for row in range(2, ROWS, 4)}
        pattern |= {(row, 2): Cell(effect=vibrato + "34") for row in range(5, ROWS)}
        pattern |= {(row, 3): Cell(effect=glide + "01") for row in range(33, ROWS)}
        pattern |= {(4, 2): Cell(note(high), organ, volume=40), (40, 2): turn, (8, 3): Cell(note(top), lead, volume=36)}
        pattern[32, 3] = Cell(note(top) - 5, effect=glide + "01")
        patterns.append(pattern)
    return Song("Held", PANS, patterns, [0, 1])


def held_xm() -> Song:
    """With envelopes, a ping-pong loop and a release."""
    organ = replace(ORGAN, volume_envelope=SWELL, fade=4)
    return held("A 4 3", (STRINGS, organ, replace(STRINGS, name="Lead", ping_pong=True, pan_envelope=SWAY)), Cell(OFF))


def held_it() -> Song:
    """With a stereo sample, a sustain loop that is released, and filtered notes that go on in the background."""
    strings = replace(STRINGS, right=[*STRINGS.wave[5:], *STRINGS.wave[STRINGS.loop_start :][:5]])
    organ = replace(STRINGS, name="Organ", sustain=(64, 416), fade=6)
    lead = replace(
        STRINGS, name="Lead", filter_envelope=SWAY, pan_envelope=SWAY, resonance=60, fade=8, new_note_action=3
    )
    return held("D H G", (strings, organ, lead), Cell(OFF))


def build() -> dict[str, bytes]:
    plain = (STRINGS, ORGAN, STRINGS)
    writers: dict[str, tuple[Callable[[Song], bytes], Song, Song, Song]] = {
        ".mod": (mod, click(), tone(3546895 / 428), held("A 4 3", plain, Cell(instrument=STRINGS, volume=30))),
        ".s3m": (s3m, click(), tone(8362), held("D H G", plain, Cell(effect="S8C"))),
        "-adlib.s3m": (
            s3m,
            clicks(ADLIB_CLICK),
            endless(Cell(note("a4"), ADLIB_SINE)),
            held("D H G", (STRINGS, ADLIB_REED, ADLIB_SINE), Cell(OFF)),
        ),
        ".xm": (xm, click(), tone(8363), held_xm()),
        ".it": (it, click(), tone(8363), held_it()),
    }
    return {
        f"tests/songs/{kind}{ending}": write(song)
        for ending, (write, *songs) in writers.items()
        for kind, song in zip(("click", "tone", "held"), songs, strict=True)
    }
