"""Copper Comet, the PSM demo: eight channels in D minor. Intro, verse, chorus, break and chorus."""

from collections.abc import Iterator

from psm_file import Cell, Effect, Pattern, Sample, Song, encode, note
from psm_samples import BASS, BELL, CLOSED_HAT, CRASH, KICK, LEAD, OPEN_HAT, SNARE, STRINGS

DRUM_CHANNEL, CYMBAL_CHANNEL, BASS_CHANNEL, LEAD_CHANNEL, ECHO_CHANNEL, BELL_CHANNEL, *STRING_CHANNELS = range(8)
PANS = [0, 36, 0, -16, 84, -72, -100, 100]
BAR_ROWS = 16

# The bass note, then the two notes of the strings.
CHORDS = {
    "Dm": "d2 f3 a3",
    "Bb": "bb1 f3 d4",
    "F": "f2 a3 c4",
    "C": "c2 g3 e4",
    "Gm": "g1 bb3 d4",
    "Am": "a1 e3 c4",
    "A": "a1 e3 c#4",
}

# A note and its length in rows; `~` glides to it and `r` rests.
VERSE = "a4:3 d5:3 e5:2 f5:4 e5:2 d5:2  f5:3 d5:3 bb4:8 r:2  a4:3 c5:3 f5:2 a5:4 g5:2 f5:2  e5:2 ~g5:10 r:4"
VERSE_ANSWER = "a4:3 d5:3 e5:2 f5:4 g5:2 a5:2  ~bb5:6 a5:2 f5:4 d5:4  g5:3 f5:3 d5:2 bb4:4 d5:4  e5:6 d5:2 c#5:6 r:2"
CHORUS = "f5:6 g5:2 a5:4 f5:4  g5:6 e5:2 c5:6 d5:2  e5:3 g5:3 a5:2 ~c6:4 a5:2 g5:2  a5:6 f5:2 d5:6 r:2"
CHORUS_ANSWER = "d5:3 g5:3 a5:2 bb5:6 a5:2  f5:3 bb5:3 c6:2 ~d6:8  c6:3 g5:3 e5:2 g5:4 c6:4  ~c#6:4 a5:10 r:2"
CODA = "d5:3 g5:3 a5:2 bb5:6 a5:2  f5:3 d5:3 f5:2 bb5:8  a5:3 g5:3 e5:2 c#5:4 e5:4  ~d5:12 r:4"

# A letter a row: capitals are accents, and R is a roll.
DRUM_HITS = {"k": KICK, "s": SNARE, "r": SNARE, "h": CLOSED_HAT, "o": OPEN_HAT, "c": CRASH}
HALF_TIME = "K.......S.....k." * 3 + "K.....k.S.s.sSRR"
STEADY = "K...S..kK.k.S..." * 3 + "K...S..kK.S.SsSS"
DRIVING = "K...S..kK..KS..s" * 3 + "K..kS.K.S.SsS.RR"
BUILD_UP = "." * 32 + "K...K...K...K..." + "K.s.K.s.ssSSrrRR"
EIGHTHS = "H.h.H.h.H.h.H.O." * 4
SIXTEENTHS = "C.......HhO.HhOh" + "HhO.HhO.HhO.HhOh" * 3
WASH = "C" + "." * 31 + "..h...h...h...h." * 2

# Per row, semitones above the root in hexadecimal; `-` lets the note fade.
LONG_BASS = "0...........7-c-"
PULSING_BASS = "0-0c-00-0-c0-07c"
OCTAVE_BASS = "0-c00-c00-c00-c7"


def play(pattern: Pattern, row: int, channel: int, key: int, sample: Sample, share: float = 1) -> Cell:
    cell = Cell(key, sample, None if share == 1 else round(sample.volume * share))
    pattern.cells[row, channel] = cell
    return cell


def add_drums(pattern: Pattern, channel: int, hits: str) -> None:
    for row, hit in enumerate(hits):
        if sample := DRUM_HITS.get(hit.lower()):
            cell = play(pattern, row, channel, note("c4"), sample, 1 if hit.isupper() else 0.55)
            if hit in "rR":
                cell.effect = (Effect.RETRIGGER, 3)


def add_bass(pattern: Pattern, start: int, root: int, figure: str) -> None:
    for row, step in enumerate(figure, start):
        if step == "-":
            pattern.cell(row, BASS_CHANNEL).effect = (Effect.VOLUME_DOWN, 18)
        elif step != ".":
            play(pattern, row, BASS_CHANNEL, root + int(step, 16), BASS)


def add_harmony(pattern: Pattern, start: int, root: int, upper: list[int]) -> None:
    for channel, key in zip(STRING_CHANNELS, upper, strict=True):
        play(pattern, start, channel, key, STRINGS)
    ladder = sorted(key + 12 * octave for key in {root + 24, root + 31, *upper} for octave in (1, 2))
    for row in range(BAR_ROWS):
        rung = (0, 2, 1, 3, 2, 4, 3, 1)[row % 8]
        play(pattern, start + row, BELL_CHANNEL, ladder[rung], BELL, 1 if row % 3 == 0 else 0.6)


def melody_cells(melody: str, volume: int) -> Iterator[Cell]:
    """A cell a row. Long notes take on vibrato and sink a little."""
    for word in melody.split():
        name, rows = word.split(":")
        for age in range(int(rows)):
            if name == "r":
                yield Cell(effect=(Effect.VOLUME_DOWN, 10))
            elif age == 0:
                glide = (Effect.TONE_PORTAMENTO, 28) if name.startswith("~") else None
                yield Cell(note(name.lstrip("~")), LEAD, volume, glide)
            elif age == 2:
                yield Cell(effect=(Effect.VIBRATO, 0x81))
            else:
                yield Cell(effect=(Effect.VIBRATO_AND_VOLUME_DOWN, 1) if age > 5 or age == 3 else (Effect.VIBRATO, 0))


def add_melody(patterns: list[Pattern], melody: str) -> None:
    """The echo trails by a dotted eighth."""
    for channel, delay, volume in [(LEAD_CHANNEL, 0, LEAD.volume), (ECHO_CHANNEL, 3, 32)]:
        for row, cell in enumerate(melody_cells(melody, volume), delay):
            if row < 64 * len(patterns):
                patterns[row // 64].cells[row % 64, channel] = cell


def backing(chords: str, bass: str, drums: str, cymbals: str) -> Pattern:
    pattern = Pattern()
    for bar, chord in enumerate(chords.split()):
        root, *upper = map(note, CHORDS[chord].split())
        add_bass(pattern, bar * BAR_ROWS, root, bass)
        add_harmony(pattern, bar * BAR_ROWS, root, upper)
    add_drums(pattern, DRUM_CHANNEL, drums)
    add_drums(pattern, CYMBAL_CHANNEL, cymbals)
    return pattern


def build() -> dict[str, bytes]:
    tacet = "r:64"
    form = [
        (tacet, backing("Dm Bb F C", LONG_BASS, HALF_TIME, EIGHTHS)),
        (VERSE, backing("Dm Bb F C", PULSING_BASS, STEADY, EIGHTHS)),
        (VERSE_ANSWER, backing("Dm Bb Gm A", PULSING_BASS, STEADY, EIGHTHS)),
        (CHORUS, backing("Bb C Am Dm", OCTAVE_BASS, DRIVING, SIXTEENTHS)),
        (CHORUS_ANSWER, backing("Gm Bb C A", OCTAVE_BASS, DRIVING, SIXTEENTHS)),
        (tacet, backing("Bb F Gm A", LONG_BASS, BUILD_UP, WASH)),
        (CHORUS, backing("Bb C Am Dm", OCTAVE_BASS, DRIVING, SIXTEENTHS)),
        (CODA, backing("Gm Bb A Dm", OCTAVE_BASS, DRIVING, SIXTEENTHS)),
    ]
    patterns = [pattern for _, pattern in form]
    add_melody(patterns, " ".join(melody for melody, _ in form))
    return {"demos/copper-comet.psm": encode(Song("Copper Comet", PANS, patterns, loop_to=1, tempo=128))}
