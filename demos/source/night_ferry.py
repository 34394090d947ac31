"""Night Ferry: a Notator song for a General MIDI module, in D minor with a chorus in F."""

from son_file import BAR, QUARTER, Entry, Song, Track

EIGHTH = QUARTER // 2
SIXTEENTH = QUARTER // 4

KEYS, BASS, STRINGS, FLUTE, SAX, GUITAR, VIBES, BRASS, DRUMS = 1, 2, 3, 4, 5, 6, 7, 8, 10

# Name, program, volume and pan of each channel.
BAND = {
    KEYS: ("E.Piano", 5, 104, 52),
    BASS: ("Bass", 34, 122, 64),
    STRINGS: ("Strings", 49, 78, 80),
    FLUTE: ("Flute", 74, 116, 68),
    SAX: ("Alto Sax", 66, 112, 60),
    GUITAR: ("Guitar", 28, 92, 96),
    VIBES: ("Vibes", 12, 100, 34),
    BRASS: ("Brass", 62, 88, 42),
    DRUMS: ("Drums", 1, 108, 64),
}

# The bass note, then the voicing.
CHORDS = {
    "Dm9": "D2 F3 A3 C4 E4",
    "Bbmaj7": "Bb1 F3 A3 Bb3 D4",
    "Gm9": "G1 F3 A3 Bb3 D4",
    "Am7": "A1 E3 G3 C4 E4",
    "A7": "A1 E3 G3 C#4 E4",
    "C": "C2 G3 C4 D4 E4",
    "Fmaj7": "F2 F3 A3 C4 E4",
}
INTRO = "Dm9 Bbmaj7 Gm9 A7"
VERSE = "Dm9 Dm9 Bbmaj7 Am7 Gm9 Dm9 Bbmaj7 A7"
CHORUS = "Bbmaj7 C Am7 Dm9 Gm9 C Fmaj7 A7"
ENDING = "Bbmaj7 A7 Dm9"

# Notes and rests, with their lengths in eighths.
VERSE_TUNE = """
    -:1 A4:1 D5:1 E5:1 F5:3 E5:1  D5:2 A4:1 C5:4 -:1  -:1 F4:1 A4:1 Bb4:1 D5:3 F5:1  E5:3 C5:1 A4:3 -:1
    -:1 Bb4:1 D5:1 F5:1 A5:3 G5:1  F5:2 E5:1 D5:3 A4:1 C5:1  D5:3 F5:1 A5:2 G5:1 F5:1  E5:4 C#5:2 -:2"""
CHORUS_TUNE = """
    F4:1 A4:1 C5:1 D5:3 C5:1 D5:1  E5:3 D5:1 C5:2 G4:2  A4:1 C5:1 E5:1 G5:3 F5:1 E5:1  F5:3 E5:1 D5:3 -:1
    D5:1 F5:1 G5:1 A5:3 G5:1 F5:1  G5:3 E5:1 C5:2 D5:1 E5:1  F5:2 E5:1 C5:3 A4:2  G4:2 A4:1 C#5:2 E5:2 -:1"""
INTRO_TUNE = "A5:3 E5:3 F5:2  D5:3 A4:5  Bb4:3 F5:3 A5:2  G5:3 E5:3 C#5:2"
ENDING_TUNE = "D5:3 F5:1 A5:2 G5:1 F5:1  E5:4 C#5:2 E5:2  D5:8"

KICK, STICK, SNARE, CLOSED_HAT, OPEN_HAT, CRASH, RIDE, TAMBOURINE, MARACAS = 36, 37, 38, 42, 46, 49, 51, 54, 70
TOMS = (50, 48, 47, 45, 43)
VELOCITIES = {"X": 112, "x": 88, "o": 62}
VOLUME, PAN = 7, 10


def key_of(name: str) -> int:
    return 12 * (int(name[-1]) + 1) + "C D EF G A B".index(name[0]) + name.count("#") - name.count("b")


def bars(progression: str) -> list[tuple[int, int, list[int]]]:
    """The tick, the bass key and the voicing of each bar."""
    chords = [[key_of(name) for name in CHORDS[chord].split()] for chord in progression.split()]
    return [(bar * BAR, chord[0], chord[1:]) for bar, chord in enumerate(chords)]


def tune(channel: int, notes: str) -> Track:
    """Long notes are louder, and the saxophone scoops up into them."""
    track, tick = Track(BAND[channel][0], channel), 0
    for name, eighths in (note.split(":") for note in notes.split()):
        length = int(eighths) * EIGHTH
        if name != "-":
            track.note(tick, key_of(name), length - 8, 106 if length > EIGHTH else 94)
        if name != "-" and channel == SAX and length >= 3 * EIGHTH:
            for step in range(7):
                track.bend(tick + 6 * step, -600 * (6 - step))
        tick += length
    return track


def comp(channel: int, progression: str, rhythm: list[tuple[int, int]], velocity: int, octave: int = 0) -> Track:
    """Chords on a rhythm of starts and lengths in sixteenths."""
    track = Track(BAND[channel][0], channel, transpose=12 * octave)
    for tick, _, voicing in bars(progression):
        for start, length in rhythm:
            for key in voicing:
                track.note(tick + start * SIXTEENTH, key, length * SIXTEENTH - 6, velocity - start)
    return track


def bass(progression: str) -> Track:
    track = Track("Bass", BASS)
    for tick, root, _ in bars(progression):
        for start, length, interval in ((0, 5, 0), (6, 2, 0), (8, 3, 7), (11, 1, 12), (14, 2, 7)):
            track.note(tick + start * SIXTEENTH, root + interval, length * SIXTEENTH - 12, 112 - start)
    return track


def picking(progression: str) -> Track:
    track = Track("Guitar", GUITAR, transpose=12)
    for tick, _, voicing in bars(progression):
        for step, string in enumerate((0, 2, 1, 3, 0, 2, 3, 1)):
            track.note(tick + step * EIGHTH, voicing[string], EIGHTH - 10, 70 if step % 2 else 84)
    return track


def beat(name: str, lanes: dict[int, str]) -> Track:
    """A looped bar, with a letter for each sixteenth."""
    track = Track(name, DRUMS, loop=4)
    for key, lane in lanes.items():
        for step, letter in enumerate(lane):
            if letter in VELOCITIES:
                track.note(step * SIXTEENTH, key, 12, VELOCITIES[letter])
    return track


def fill() -> Track:
    """A crash at the start of eight bars, and toms at their end."""
    track = Track("Fill", DRUMS).note(0, CRASH, 12, 104)
    for step, tom in enumerate(TOMS):
        track.note(8 * BAR - (len(TOMS) - step) * SIXTEENTH, tom, 12, 84 + 4 * step)
    return track


def setup() -> list[Track]:
    return [
        Track(name, channel).program(0, program).controller(0, VOLUME, volume).controller(0, PAN, pan)
        for channel, (name, program, volume, pan) in BAND.items()
    ]


def ending() -> list[Track]:
    slowing = Track("Tempo", KEYS)
    for step, bpm in enumerate((100, 96, 90, 82)):
        slowing.tempo((4 + step) * QUARTER, bpm)
    low = Track("Bass", BASS)
    for tick, root, _ in bars(ENDING):
        low.note(tick, root, BAR - 12, 108)
    sparkle = Track("Vibes", VIBES)
    for step, name in enumerate(("D4", "A4", "C5", "E5", "F5", "A5")):
        sparkle.note(2 * BAR + step * SIXTEENTH, key_of(name), BAR - step * SIXTEENTH, 84)
    cymbals = Track("Cymbals", DRUMS).note(0, CRASH, 12, 100).note(0, KICK, 12).note(2 * BAR, RIDE, 12)
    held = [comp(KEYS, ENDING, [(0, 16)], 84), comp(STRINGS, ENDING, [(0, 16)], 88, 1)]
    return [tune(FLUTE, ENDING_TUNE), *held, low, sparkle, cymbals, slowing]


def build() -> dict[str, bytes]:
    push = [(0, 5), (6, 6), (12, 3)]
    intro = [tune(VIBES, INTRO_TUNE), comp(KEYS, INTRO, push, 88), comp(STRINGS, INTRO, [(0, 16)], 80)]
    verse = [tune(FLUTE, VERSE_TUNE), comp(KEYS, VERSE, push, 84), bass(VERSE), picking(VERSE)]
    chorus = [tune(SAX, CHORUS_TUNE), comp(KEYS, CHORUS, push, 88), bass(CHORUS), picking(CHORUS)]
    chorus += [comp(STRINGS, CHORUS, [(0, 16)], 90, 1), comp(BRASS, CHORUS, [(6, 1), (12, 2)], 96, 1)]
    light = beat("Drums", {KICK: "X.....x.x.......", STICK: "....X.......X...", CLOSED_HAT: "x.o.x.o.x.o.x.oo"})
    full = beat("Drums", {KICK: "X.....x.X..o....", SNARE: "....X.......X..o", CLOSED_HAT: "x.o.x.o.x.o.x..."})
    colour = beat(
        "Shakers", {OPEN_HAT: "..............x.", TAMBOURINE: "....x.......x...", MARACAS: "oo.ooo.ooo.ooo.o"}
    )
    patterns = [
        ("Setup", setup()),
        ("Intro", intro),
        ("Verse", verse),
        ("Chorus", chorus),
        ("Ending", ending()),
        ("Light", [light, fill()]),
        ("Full", [full, fill(), colour]),
    ]
    form = [
        Entry(0, 2),
        Entry(4, 3, "Verse 1", muted=(4,)),
        Entry(12, 4, "Chorus 1", muted=(6,)),
        Entry(20, 3, "Verse 2"),
        Entry(28, 4, "Chorus 2"),
        Entry(36, 4, "Chorus up", transpose=2),
        Entry(44, 5, transpose=2),
    ]
    drums = [Entry(bar, pattern, chain=1) for bar, pattern in ((4, 6), (12, 7), (20, 6), (28, 7), (36, 7), (44, 0))]
    arrangement = [Entry(0, 1, chain=3), *drums, *form, Entry(47, 0)]
    names = {channel: name for channel, (name, *_) in BAND.items()}
    notepad = ("Night Ferry, by Chipdeck", "For a General MIDI module, with drums on channel 10.")
    return {"demos/night-ferry.son": Song(104, patterns, arrangement, names, notepad).encode()}
