"""The WYZ songs of the tests. The projects run at 125 BPM with 24 ticks a beat."""

from wyz_file import Cell, Effect, Envelope, Instrument, Pattern, Song, encode

TEMPO = 6

# A v3 module with drums on B: a lead, a chord, an envelope bass and the effects, looping after 16 rows.
MODULE = bytes.fromhex(
    "06 33 0000 0000 0000 0000 0000"
    "3f0000 a3 a6 3f001e aa 81 00"
    "3f0100 d7 d3 00"
    "bf16 cb c7 00"
    "7f80 7f81 7f80 7f41 7f41 00"
    "00"
)

TABLE = """\
; The instruments of module.mus
TABLA_PAUTAS: DW PAUTA_0,PAUTA_1
TABLA_SONIDOS: DW SONIDO0,SONIDO1

;Instrumento 'Canción'
PAUTA_0:\tDB\t14,0,13,0,12,1,12,-1,11,-1,11,1,132
;Instrumento 'Chord'
PAUTA_1:\tDB\t27,0,27,3,27,7,131

;Efecto 'Kick'
SONIDO0:\tDB\t144,31,0,32,61,0,0,90,0,255
;Efecto 'Snare'
SONIDO1:\tDB\t200,30,0,0,12,6,0,8,4,255
"""


def click() -> Song:
    """Only the envelope restarts with a note. A tone runs freely, so an edge of it could blur the attack."""
    click = Effect("Click", ((0, 15, 0),), decay=20)
    return Song("Click", TEMPO, [Pattern("Beats", 64, effects=dict.fromkeys(range(0, 64, 4), click))])


def held() -> Song:
    """Vibrato, a slow swell, an envelope bass and long noise: all depend on the chip's phase."""
    vibrato = Instrument("Vibrato", (13,) * 8, (1, 1, -1, -1, -1, -1, 1, 1), loop_start=0)
    swell = Instrument("Swell", tuple(min(4 + frame // 12, 13) for frame in range(120)), loop_start=119)
    surf = Effect("Surf", tuple((0, 12 - frame // 10, 3 + frame // 8) for frame in range(90)))
    order = []
    for name, notes in {"First": ("e5", "c4", "a3"), "Second": ("d5", "b3", "g3")}.items():
        sounds: list[Instrument | Envelope] = [vibrato, swell, Envelope(shape=10)]
        cells = {(0, channel): Cell(notes[channel], sound) for channel, sound in enumerate(sounds)}
        order.append(Pattern(name, 64, cells, {40: surf}))
    return Song("Held", TEMPO, order, effect_channel=1)


def tone() -> Song:
    steady = Cell("a4", Instrument("Steady", (14,), loop_start=0))
    return Song("Tone", TEMPO, [Pattern("Start", 64, {(0, 0): steady}), Pattern("Hold", 64, {(0, 0): steady})], 1)


def build() -> dict[str, bytes]:
    projects = {f"tests/songs/{song.__name__}.wyz": encode(song()) for song in (click, held, tone)}
    return projects | {"tests/songs/module.mus": MODULE, "tests/songs/module.mus.asm": TABLE.encode()}
