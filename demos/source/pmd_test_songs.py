"""PMD's test songs, for each of its three machines. All have 24 ticks to a beat, at about 120 BPM."""

import math

import pmd_banks
from pmd_file import Machine, Operator, Song, encode, fm_voice

SINE, CLICK, GROWL, SWELL = range(4)
OFF = Operator(attack=0, level=127)

FOUR_OPERATOR_VOICES = {
    SINE: fm_voice(7, 0, OFF, OFF, OFF, Operator()),
    CLICK: fm_voice(7, 0, OFF, OFF, OFF, Operator(decay=24, sustain_rate=31, sustain_level=15, multiple=2)),
    # At this much feedback, two different pasts never merge again.
    GROWL: fm_voice(4, 7, Operator(level=4), Operator(attack=12), Operator(level=30, multiple=3), Operator(level=6)),
    SWELL: fm_voice(
        2,
        5,
        Operator(attack=7, level=28, release=4),
        Operator(attack=9, decay=3, sustain_level=4, level=40, multiple=4, detune=2),
        Operator(attack=6, level=34, multiple=2, detune=-2),
        Operator(attack=10, sustain_rate=2, release=5),
    ),
}
# The modulator's and the carrier's 20, 40, 60 and 80 registers in pairs, then C0.
TWO_OPERATOR_VOICES = {
    SINE: bytes.fromhex("2121 3f00 00f0 0f0f 00"),
    CLICK: bytes.fromhex("0102 3f00 00fb 0fff 00"),
    GROWL: bytes.fromhex("2121 0400 f060 0505 0e"),
    SWELL: bytes.fromhex("e261 1800 3241 2424 0a"),
}

CLICK_PARTS = {"A": f"T184 @{CLICK} V127 o6 L [c16 r8.]16"}
TONE_PARTS = {"A": f"T184 @{SINE} V127 o5 L [a1^1&]7 a1^1"}
HELD_PARTS = {
    "A": f"T184 @{GROWL} V108 o3 L a1^1& a1^1 f1^1& f1^1",
    "B": f"@{SWELL} V118 p1 M12,1,2,5 *1 o5 L e1^1& e1 {{e g}}1 c1^1& c1^2 r2",
    "D": f"@{SWELL} V116 p2 M0,4,1,6 *2 o5 L r4 c1^1& c1^2. <a1^1& a1^1>",
}
HELD_EXTRAS = {
    Machine.PC98: {
        "E": f"@{SWELL} V112 $e0$0b $e1$14 o4 L a1^1& a1^1 >c1^1& c1^1<",
        "G": "V12 E8,-1,40,4 M24,1,1,2 *1 o4 L a1^1& a1^1 f1^1& f1^1",
        "I": "V9 P56 w12 E1,0,30,2 L c1^2. r4 r1^1",
        "K": "L [R0]4",
    },
    Machine.X68000: {"H": f"@{SWELL} V112 $d7$c8 $d8$90 $d9$02 $e1$04 o4 L a1^1& a1^1 >c1^1& c1^1<"},
    Machine.IBM: {
        "E": f"@{SWELL} V116 o4 L a1^1& a1^1 >c1^1& c1^1<",
        # Rhythm mode, with a bass drum in each bar.
        "G": f"@{CLICK} V120 y166,89 y182,9 L [y189,32 y189,48 r1]8",
    },
}
DRUM_PATTERN = "r1 @1 c4 @2 c4 @512 c2"


def wave(frames: int, period: int, decay: float = 0.0) -> list[float]:
    return [0.7 * math.sin(2 * math.pi * frame / period) * math.exp(-decay * frame) for frame in range(frames)]


def song(machine: Machine, title: str, parts: dict[str, str], banks: tuple[str, str, str] = ("", "", "")) -> bytes:
    voices = TWO_OPERATOR_VOICES if machine == Machine.IBM else FOUR_OPERATOR_VOICES
    return encode(Song(machine, title, voices, parts, [DRUM_PATTERN] if "K" in parts else [], banks))


def sample_songs() -> dict[str, bytes]:
    """Every sample is a sine of 32 frames a cycle."""
    loop_second_half = "$ce$10$00$00$00$00$80"
    with_every_mixer = {
        "A": HELD_PARTS["A"],
        "J": f"@0 {loop_second_half} V150 E1,0,0,2 o5 L g1^1& g1^1 d1^1& d1^2 r2",
        "K": "L [R0]4",
        "1": "@0 V170 p2 o5 L c1^1& c1^1 e1^1& e1^2 r2",
        "2": "@128 V170 M6,1,1,3 *1 o5 L [c2 r2]8",
    }
    with_pcm86 = {"J": "T184 @0 $ce$00$04$00$00$00$04 V200 o5 L g1^1 >g1 r1"}
    return {
        "held-samples.m": song(Machine.PC98, "Held samples", with_every_mixer, ("SINE,SINE.PVI", "SINE", "SINE")),
        "pcm86.m": song(Machine.PC98, "86-PCM", with_pcm86, ("", "", "SINE.P86")),
        "sine.ppc": pmd_banks.ppc([wave(2048, 32)]),
        "sine.pvi": pmd_banks.pvi([wave(2048, 32)]),
        "sine.pzi": pmd_banks.pzi([wave(2048, 32)], 22050),
        "sine.p86": pmd_banks.p86([wave(2048, 32)]),
        "sine.pps": pmd_banks.pps([wave(512, 32, 0.01)] * 10),
    }


def build() -> dict[str, bytes]:
    files = sample_songs()
    for machine, ending in {Machine.PC98: ".m", Machine.X68000: "-x68.m", Machine.IBM: "-ibm.m"}.items():
        for name, parts in {
            "click": CLICK_PARTS,
            "tone": TONE_PARTS,
            "held": HELD_PARTS | HELD_EXTRAS[machine],
        }.items():
            files[name + ending] = song(machine, name.capitalize(), parts)
    return {f"tests/songs/{name}": content for name, content in files.items()}
