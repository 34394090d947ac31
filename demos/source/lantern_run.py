"""Lantern Run, the WYZ demo: three channels in E minor. Intro, verse, chorus, bridge and chorus."""

from wyz_file import OCTAVE_DOWN, OCTAVE_UP, ORNAMENT, Cell, Effect, Envelope, Instrument, Pattern, Song, encode

LEAD_TRACK, CHORD_TRACK, BASS_TRACK = range(3)
ROWS_IN_A_BAR = 16

VIBRATO = (1, 1, -1, -1, -1, -1, 1, 1)
REED = Instrument("Reed", (15, 15, 14, 14, 14, *[13] * 7, *[12] * 8), (0,) * 12 + VIBRATO, loop_start=12)
HORN = Instrument("Horn", (OCTAVE_DOWN | 15, OCTAVE_UP | 15, *[14] * 8, *[13] * 8), (0,) * 10 + VIBRATO, loop_start=10)
GLASS = Instrument("Glass", (14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 11, 10, 9, 8, 7, 6, 5, 4, 3, 3, 8, 7, 6, 5, 4, 3, 2, 1))
PLUCK = Instrument("Plucked bass", (15, 15, 14, 14, 13, 13, 12, 12, 11, 10, 9, 7))
SAW = Envelope(shape=12)

KICK = Effect("Kick", ((420, 14, 0), (900, 14, 0), (1500, 13, 0), (2100, 10, 0)))
SNARE = Effect("Snare", ((330, 14, 0), (0, 14, 7), (560, 12, 0), (0, 11, 5), (0, 8, 4)))
HAT = Effect("Hi-hat", ((0, 11, 1),))
TOM = Effect("Tom", ((500, 14, 0), (580, 13, 0), (670, 12, 0), (780, 10, 0)))
KIT = {"k": KICK, "s": SNARE, "h": HAT, "t": TOM}


def arpeggio(name: str, intervals: tuple[int, int, int]) -> Instrument:
    volumes = [13] * 3 + [12] * 3 + [11] * 6 + [10] * 6 + [9] * 6
    return Instrument(name, tuple(ORNAMENT | volume for volume in volumes), intervals * 8, loop_start=21)


MAJOR, MINOR = arpeggio("Major chord", (0, 4, 7)), arpeggio("Minor chord", (0, 3, 7))

# The root, its octave in the chord track, and the fifth for the bass.
HARMONIES = {
    "Em": ("e", 4, MINOR, "b2"),
    "C": ("c", 4, MAJOR, "g2"),
    "G": ("g", 3, MAJOR, "d3"),
    "D": ("d", 4, MAJOR, "a2"),
    "Am": ("a", 3, MINOR, "e3"),
    "Bm": ("b", 3, MINOR, "f#2"),
    "B": ("b", 3, MAJOR, "f#2"),
}

# A note and its length in rows; `r` rests.
CALL = "e6:4 b5:4 g5:4 b5:4  e6:4 c6:4 g5:8  d6:4 a5:4 f#5:4 a5:4  b5:4 f#5:4 d#5:4 b4:4"
VERSE = "b4:2 e5:2 f#5:2 g5:4 f#5:2 e5:2 b4:2  c5:6 e5:2 g5:6 r:2  b5:4 a5:2 g5:4 d5:2 g5:2 a5:2  f#5:10 r:2 d5:2 f#5:2"
REPLY = "g5:2 f#5:2 e5:2 b5:4 g5:2 e5:2 g5:2  c6:6 b5:2 g5:6 r:2  a5:4 g5:2 e5:4 c5:2 e5:2 a5:2  f#5:6 e5:2 d#5:6 r:2"
REFRAIN = "e5:3 g5:3 c6:6 b5:2 g5:2  a5:3 f#5:3 d6:6 c6:2 a5:2  b5:3 a5:3 f#5:2 d5:4 f#5:4  g5:3 f#5:3 e5:8 r:2"
CLIMB = "e5:3 a5:3 c6:6 b5:2 a5:2  f#5:3 a5:3 d6:6 e6:2 d6:2  b5:6 g5:2 d6:4 b5:4  d#6:4 b5:4 f#5:6 r:2"
BRIDGE = "a5:6 c6:6 e6:4  b5:6 g5:6 e5:4  c6:6 a5:6 e5:4  f#5:2 a5:2 b5:2 d#6:2 f#6:8"
ENDING = "g5:3 c6:3 e6:6 d6:2 c6:2  d6:3 a5:3 f#5:2 a5:4 d6:4  e6:14 r:2  b5:2 g5:2 e5:2 b4:6 r:4"

# A letter a row. The bass plays the root, its octave or the fifth; chords are struck on `x`.
WALK, GALLOP, DRONE = "r..r..o.r.r.f.o.", "r.rro.r.r.rro.f.", "r...........f..."
OFFBEATS, SYNCOPATED, PADS = "..x...x...x...x.", "x..x..x...x..x..", "x.......x......."
TICKING = "h...h...h...h..." * 2 + "k...h...k...h..." + "k...k...s.s.sstt"
BACKBEAT = "k.h.s.h.k.k.s.h." * 3 + "k.h.s.h.k.s.s.tt"
RUNNING = "k.hhs.hkk.hhs.hh" * 3 + "k.hhs.hkk.ssttts"
SPARSE = "k.....h.s.....h." * 3 + "k...s...s.s.ssss"


def section(name: str, chords: str, tune: str, lead: Instrument, groove: tuple[str, str, str]) -> Pattern:
    bass, comping, drums = groove
    pattern = Pattern(name, 4 * ROWS_IN_A_BAR, effects={row: KIT[hit] for row, hit in enumerate(drums) if hit in KIT})
    row = 0
    for pitch, length in (entry.split(":") for entry in tune.split()):
        pattern.cells[row, LEAD_TRACK] = Cell(pitch, lead, 0 if lead is GLASS else -2)
        row += int(length)
    for bar, chord in enumerate(chords.split()):
        root, octave, voicing, fifth = HARMONIES[chord]
        bass_notes = {"r": f"{root}2", "o": f"{root}3", "f": fifth}
        for row, (step, strike) in enumerate(zip(bass, comping, strict=True), bar * ROWS_IN_A_BAR):
            if step in bass_notes:
                pattern.cells[row, BASS_TRACK] = Cell(bass_notes[step], PLUCK if bass == WALK else SAW, -2)
            if strike == "x":
                pattern.cells[row, CHORD_TRACK] = Cell(f"{root}{octave}", voicing, -2 if comping == PADS else -1)
    return pattern


def build() -> dict[str, bytes]:
    verse, chorus = (WALK, OFFBEATS, BACKBEAT), (GALLOP, SYNCOPATED, RUNNING)
    refrain = section("Chorus", "C D Bm Em", REFRAIN, HORN, chorus)
    order = [
        section("Intro", "Em C D B", CALL, GLASS, (DRONE, PADS, TICKING)),
        section("Verse", "Em C G D", VERSE, REED, verse),
        section("Verse 2", "Em C Am B", REPLY, REED, verse),
        refrain,
        section("Chorus 2", "Am D G B", CLIMB, HORN, chorus),
        section("Bridge", "Am Em Am B", BRIDGE, GLASS, (DRONE, PADS, SPARSE)),
        refrain,
        section("Ending", "C D Em Em", ENDING, HORN, chorus),
    ]
    return {"demos/lantern-run.wyz": encode(Song("Lantern Run", 5, order, loop_to=1, effect_channel=CHORD_TRACK))}
