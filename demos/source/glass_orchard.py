"""Glass Orchard, the IT demo: seven channels in E minor, whose bells and chords ring on in the background."""

from dataclasses import replace

import psm_samples
from psm_file import Sample, note
from psm_samples import saw, sine, tone
from tracker_files import it
from tracker_song import OFF, ROWS, Cell, Envelope, Instrument, Pattern, Song

DRUM_CHANNEL, HAT_CHANNEL, BASS_CHANNEL, LEAD_CHANNEL, BELL_CHANNEL, *PAD_CHANNELS = range(7)
PANS = [32, 42, 32, 28, 32, 10, 54]
BAR_ROWS = 16
CONTINUE, RELEASE = 1, 2


def played(sample: Sample) -> Instrument:
    return Instrument(sample.name, sample.wave, sample.rate, sample.volume // 2, sample.loop_start)


def wave(name: str, volume: int, harmonics: int) -> Instrument:
    """One cycle of a sawtooth, for the filter to shape."""
    return played(tone(name, 1, 1, volume, lambda phase, _: saw(phase, harmonics, harmonics)))


KICK, SNARE, HAT = map(played, (psm_samples.KICK, psm_samples.SNARE, psm_samples.CLOSED_HAT))
BASS = replace(
    wave("Bass", 112, 28),
    volume_envelope=Envelope([(0, 64), (10, 46), (13, 0)], sustain=1),
    filter_envelope=Envelope([(0, 52), (4, 30), (14, 18)]),
    resonance=48,
)
PAD = replace(
    wave("Pad", 56, 14),
    volume_envelope=Envelope([(0, 4), (30, 64), (80, 0)], sustain=1),
    filter_envelope=Envelope([(0, 26), (60, 50), (130, 30)]),
    resonance=24,
    new_note_action=RELEASE,
)
BELL = replace(
    played(tone("Glass bell", 1, 2, 52, lambda phase, _: sine(phase) + 0.3 * sine(4 * phase))),
    volume_envelope=Envelope([(0, 64), (6, 30), (24, 10), (48, 0)]),
    pan_envelope=Envelope([(0, 14), (20, 52), (48, 20)]),
    new_note_action=CONTINUE,
)
FLUTE = replace(
    played(tone("Flute", 30, 2, 92, lambda phase, attack: sine(phase + (0.1 + 0.15 * attack) * sine(2 * phase)))),
    volume_envelope=Envelope([(0, 30), (2, 64), (16, 50), (30, 0)], sustain=2),
    new_note_action=RELEASE,
)

# The bass note, then the three notes of the chord.
CHORDS = {
    "Em": "e2 e4 g4 b4",
    "C": "c2 e4 g4 c5",
    "G": "g1 d4 g4 b4",
    "D": "d2 d4 f#4 a4",
    "Am": "a1 e4 a4 c5",
    "B": "b1 d#4 f#4 b4",
}
VERSE_CHORDS, CHORUS_CHORDS = "Em C G D", "Am Em C B"

# A note and its length in rows; `r` releases the last.
VERSE = "b4:6 e5:2 g5:4 f#5:2 e5:2  g5:6 e5:2 c5:6 r:2  d5:4 g5:4 b5:4 a5:2 g5:2  f#5:6 a5:2 d5:6 r:2"
CHORUS = "c6:6 b5:2 a5:4 e5:4  g5:4 a5:2 b5:8 r:2  e5:2 g5:2 c6:4 b5:4 g5:4  f#5:6 d#5:2 b4:6 r:2"
CODA = "c6:6 b5:2 a5:4 c6:4  b5:4 g5:2 e5:8 r:2  e5:4 g5:4 a5:4 g5:4  f#5:12 r:4"

# A letter a row: capitals are accents. In the bass, 0 is the root, 8 its octave and - a release.
HITS = {"k": KICK, "s": SNARE, "h": HAT}
LIGHT = "K.....k.S......." * 3 + "K.....k.S...s.sS"
FULL = "K...S..kK.k.S..." * 3 + "K...S..kK.S.SsSS"
HATS = "h.H.h.H.h.H.h.Hh" * 4
BASS_LINE = "0..0..8-0.0..08-"
BELL_STEPS = [0, 1, 2, 1, 2, 0, 2, 1]


def section(chords: str, melody: str = "", drums: str = "", hats: str = "", has_bass: bool = True) -> Pattern:
    pattern: Pattern = {}
    for start, name in zip(range(0, ROWS, BAR_ROWS), chords.split(), strict=True):
        root, *chord = map(note, CHORDS[name].split())
        pattern |= {(start, channel): Cell(key - 12, PAD) for channel, key in zip(PAD_CHANNELS, chord[1:], strict=True)}
        pattern |= {(start + 2 * n, BELL_CHANNEL): Cell(chord[step] + 12, BELL) for n, step in enumerate(BELL_STEPS)}
        steps = {"0": Cell(root, BASS), "8": Cell(root + 12, BASS), "-": Cell(OFF)}
        line = BASS_LINE if has_bass else "-"
        pattern |= {(start + row, BASS_CHANNEL): steps[step] for row, step in enumerate(line) if step in steps}
    for channel, letters in ((DRUM_CHANNEL, drums), (HAT_CHANNEL, hats)):
        for row, letter in enumerate(letters):
            if hit := HITS.get(letter.lower()):
                pattern[row, channel] = Cell(note("c4"), hit, None if letter.isupper() else hit.volume * 3 // 5)
    row = 0
    for word in melody.split():
        name, rows = word.split(":")
        pattern[row, LEAD_CHANNEL] = Cell(OFF) if name == "r" else Cell(note(name), FLUTE)
        pattern |= {(row + held, LEAD_CHANNEL): Cell(effect="H53") for held in range(3, int(rows))}
        row += int(rows)
    return pattern


def build() -> dict[str, bytes]:
    patterns = [
        section(VERSE_CHORDS, has_bass=False),
        section(VERSE_CHORDS, VERSE, LIGHT, HATS),
        section(CHORUS_CHORDS, CHORUS, FULL, HATS),
        section(CHORUS_CHORDS, CODA, FULL, HATS),
        section(VERSE_CHORDS, hats=HATS),
    ]
    return {"demos/glass-orchard.it": it(Song("Glass Orchard", PANS, patterns, [0, 1, 1, 2, 3, 4, 2, 3], tempo=112))}
