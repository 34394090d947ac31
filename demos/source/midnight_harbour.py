"""Midnight Harbour, the PMD demo: a PC-98 stage theme in E minor. Intro, then verse, bridge and chorus in a loop."""

from pmd_file import Machine, Operator, Song, encode, fm_voice

BRASS, BASS, KEYS, STRINGS, BELL = range(5)
# Each operator: attack, decay, sustain rate, release, sustain level, level, key scale, multiple, detune.
VOICES = {
    BRASS: fm_voice(
        2,
        7,
        Operator(18, 10, 0, 6, 1, 27, 1, 1),
        Operator(16, 12, 0, 8, 5, 44, 1, 2),
        Operator(20, 0, 0, 6, 0, 38, 1, 1),
        Operator(22, 4, 1, 8, 1, 0, 1, 1),
    ),
    BASS: fm_voice(
        0,
        5,
        Operator(31, 14, 6, 8, 3, 34, 1, 6),
        Operator(31, 10, 5, 8, 2, 48, 1, 3),
        Operator(31, 9, 4, 8, 2, 24, 1, 1),
        Operator(31, 7, 5, 10, 1, 0, 1, 1),
    ),
    KEYS: fm_voice(
        4,
        4,
        Operator(31, 12, 6, 6, 4, 46, 2, 9, 3),
        Operator(31, 9, 5, 7, 2, 6, 1, 1, 3),
        Operator(31, 6, 3, 6, 2, 32, 1, 1, -3),
        Operator(31, 7, 4, 7, 2, 0, 1, 1, -3),
    ),
    STRINGS: fm_voice(
        4,
        7,
        Operator(24, 0, 0, 4, 0, 29, 0, 1, 3),
        Operator(13, 2, 0, 6, 1, 2, 0, 1, 3),
        Operator(24, 0, 0, 4, 0, 26, 0, 1, -3),
        Operator(13, 2, 0, 6, 1, 4, 0, 2, -3),
    ),
    BELL: fm_voice(
        4,
        2,
        Operator(31, 9, 5, 4, 3, 34, 1, 7, 2),
        Operator(31, 9, 7, 5, 2, 0, 1, 2, 1),
        Operator(31, 10, 6, 4, 4, 40, 1, 3, -2),
        Operator(31, 8, 6, 5, 2, 3, 1, 1, -1),
    ),
}

# The bass note, then three voices of harmony. Each note carries its octave.
CHORDS = {
    "Em": "o3e o4g o4b o5e",
    "C": "o3c o4g o5c o5e",
    "D": "o3d o4f+ o4a o5d",
    "G": "o2g o4g o4b o5d",
    "Am": "o2a o4a o5c o5e",
    "Bm": "o2b o4f+ o4b o5d",
    "B": "o2b o4f+ o4b o5d+",
}
INTRO = ["C", "D", "Em", "B"]
VERSE = ["Em", "C", "D", "G", "Am", "Em", "C", "B"]
BRIDGE = ["Am", "Bm", "C", "B"]
CHORUS = ["C", "D", "Bm", "Em", "Am", "D", "G", "B", "C", "D", "Bm", "Em", "Am", "B", "Em", "Em"]

INTRO_TUNE = "o6 e4. d8 e4 g4 | f+4. e8 d4 <a4 | b4. >e8 g4 b4 | a4 f+4 d+"
VERSE_TUNE = """o5 l8 b4 >e f+ g4 f+ e | g4. e c4 r <b | a4 >d e f+4 e d | d4. <b g4 r b |
    >c4 e a g4 f+ e | g4. e <b4 >e g | a4 g e c4 e g | f+2 d+4 r4"""
BRIDGE_TUNE = "o6 c4. <b8 a4 >e4 | d4. c8 <b4 >f+4 | e4 g4 a4 g8 a8 | {a b}8& b4. r8 f+8 g8 a8"
CHORUS_OPENING = "o6 l8 b4. g e4 g b | a4. f+ d4 e f+ | f+4 a b >d4 <b a | b2 r e f+ g"
CHORUS_TUNE = f"""{CHORUS_OPENING} | a4. b >c4 <b a | f+4. g a4 >d4< | b4 a g d4 g a | b4 a4 f+4 g a |
    {CHORUS_OPENING} | >c4. <b a4 e a | b4 a g f+4 d+ f+ | {{d e}}8& e2.^8& | e2"""

# Patterns choose drums by bit: 1 bass drum, 2 snare, 4 to 16 toms, 128 and 256 hi-hats, 512 crash.
PATTERNS = [
    "l8 @1c @128c @2c @128c @1c @1c @2c @128c",
    "l8 @513c @128c @2c @128c @1c @1c @2c @128c",
    "l8 @1c @128c @2c @1c l16 @2cc @16cc @8cc @4cc",
    "l8 @1c @128c16c16 @2c @129c @128c @1c @2c @256c",
    "l4 @1c @128c @1c @128c8c8",
]
DRUMS = "$e8$34 [R4]3 R2 L R1 [R0]6 R2 [R4]3 R2 [R1 [R3]6 R2]2"


def bars(chords: list[str], figure: str) -> str:
    """Play a figure over each chord, in which {0} is the bass note and {1} to {3} are the harmony."""
    return " | ".join(figure.format(*CHORDS[chord].split()) for chord in chords)


def lead(volume: int, cut_to: str = "2") -> tuple[str, str]:
    """The melody's intro and its loop, each of which ends with a half note or what is left of it."""
    intro = f"q1 M18,1,2,3 @{BELL} V{volume} {INTRO_TUNE}{cut_to}"
    return intro, f"@{BRASS} *1 V{volume - 1} {VERSE_TUNE} {BRIDGE_TUNE} V{volume} {CHORUS_TUNE} r{cut_to}"


def harmony(voice: int, pan: int) -> str:
    note = f"{{{voice}}}"
    held, stabs = f"{note}1", f"{note}8. {note}8. {note}8 r8 {note}4 {note}8"
    strings, keys = f"@{STRINGS} q0 V106", f"@{KEYS} q3 V112"
    loop = f"{keys} {bars(VERSE, stabs)} {strings} {bars(BRIDGE + CHORUS, held)}"
    return f"p{pan} {strings} {bars(INTRO, held)} L {loop}"


def build() -> dict[str, bytes]:
    walking = "{0}8 {0}16 {0}16 _12 {0}8 _0 {0}8 r8 {0}8 _7 {0}8 _12 {0}8 _0"
    driving = "[{0}8 _12 {0}16 _0 {0}16]4"
    arpeggio = "[{1}16 {2}16 {3}16 {2}16]4"
    wide_arpeggio = "[{1}16 {3}16 _12 {2}16 {3}16 {2}16 _0 {3}16 {2}16 {3}16]2"
    arpeggios = bars(VERSE + BRIDGE, arpeggio) + bars(CHORUS, wide_arpeggio)
    bass = f"{bars(INTRO, '{0}2. {0}8 {0}8')} L {bars(VERSE, walking)} {bars(BRIDGE + CHORUS, driving)}"
    parts = {
        "A": "T198 {} L {}".format(*lead(120)),
        # The melody's echo, a dotted eighth behind. It makes that time up before each loop point.
        "B": "D3 p1 r8. {} L r8. {}".format(*lead(106, cut_to="%30")),
        "C": f"@{BASS} V120 q2 {bass}",
        "D": harmony(1, pan=2),
        "E": harmony(2, pan=3),
        "F": harmony(3, pan=1),
        "G": f"V13 q2 E1,-2,2,1 {bars(INTRO, arpeggio)} L {arpeggios}",
        "H": f"V12 q2 E2,-1,24,2 M18,1,1,2 *1 _-24 [r1]4 L [r1]8 {BRIDGE_TUNE} {CHORUS_TUNE} r2",
        "K": DRUMS,
    }
    return {"demos/midnight-harbour.m": encode(Song(Machine.PC98, "Midnight Harbour", VOICES, parts, PATTERNS))}
