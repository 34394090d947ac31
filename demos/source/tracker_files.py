"""Write a song as a MOD, an S3M, an XM or an IT."""

import math
import struct
from itertools import accumulate, pairwise

from tracker_song import OFF, ROWS, Cell, Envelope, Instrument, Song, frames, text, words

AMIGA_OCTAVE = [856, 808, 762, 720, 678, 640, 604, 570, 538, 508, 480, 453]


def mod(song: Song) -> bytes:
    """For ProTracker: four channels, and notes from c3 to b5. A volume takes the place of the effect."""

    def header(instrument: Instrument) -> bytes:
        length, start = len(instrument.wave) // 2, instrument.loop_start
        loop = (0, 1) if start is None else (start // 2, length - start // 2)
        return text(instrument.name, 22) + struct.pack(">HxBHH", length, instrument.volume, *loop)

    def cell(cell: Cell) -> bytes:
        period = 0 if cell.note is None else math.ceil(AMIGA_OCTAVE[cell.note % 12] / 2 ** (cell.note // 12 - 3))
        effect = cell.numbered_effect() << 8 | cell.parameter() if cell.volume is None else 0xC00 | cell.volume
        return struct.pack(">HH", period, song.number(cell) << 12 | effect)

    slots = song.instruments + [Instrument("", volume=0)] * (31 - len(song.instruments))
    orders = bytes([len(song.orders), 127, *song.orders]).ljust(130, b"\0")
    cells = b"".join(cell(each) for pattern in song.patterns for row in song.rows(pattern) for each in row)
    data = bytes(frame & 0xFF for instrument in song.instruments for frame in frames(instrument.wave, 8))
    return text(song.title, 20) + b"".join(map(header, slots)) + orders + b"M.K." + cells + data


def s3m(song: Song) -> bytes:
    """A channel whose first instrument is for the AdLib becomes one of its channels."""

    def paragraphs(data: bytes) -> bytes:
        return data.ljust(-(-len(data) // 16) * 16, b"\0")

    def cell(channel: int, cell: Cell) -> bytes:
        note = 255 if cell.note is None else 254 if cell.note == OFF else cell.note // 12 << 4 | cell.note % 12
        mask, volume = (0xA0, []) if cell.volume is None else (0xE0, [cell.volume])
        fields = [mask | channel, note, song.number(cell), *volume, cell.lettered_effect(), cell.parameter()]
        return b"" if cell == Cell() else bytes(fields)

    def header(instrument: Instrument, place: int) -> bytes:
        length, start = len(instrument.wave), instrument.loop_start
        body = instrument.adlib + b"\0" if instrument.adlib else struct.pack("<III", length, start or 0, length)
        fields = struct.pack(
            "<B13xH12sB2xBI12x",
            1 + bool(instrument.adlib),
            place,
            body,
            instrument.volume,
            start is not None,
            instrument.rate,
        )
        return fields + text(instrument.name, 28) + (b"SCRI" if instrument.adlib else b"SCRS")

    packed = [
        b"".join(b"".join(cell(*each) for each in enumerate(row)) + b"\0" for row in song.rows(pattern))
        for pattern in song.patterns
    ]
    patterns = [paragraphs(words([len(rows) + 2]) + rows) for rows in packed]
    data = [paragraphs(bytes(frame + 128 for frame in frames(each.wave, 8))) for each in song.instruments]
    count = len(song.instruments)
    size = len(paragraphs(bytes(96 + len(song.orders) + 2 * (count + len(patterns)) + 32)))
    places = [place // 16 for place in accumulate([size, *[80] * count, *map(len, patterns + data)])]

    fm = {channel for (_, channel), each in song.patterns[0].items() if each.instrument and each.instrument.adlib}
    types = bytes(channel + 16 * (channel in fm) for channel in range(len(song.pans))).ljust(32, b"\xff")
    start = text(song.title, 28) + b"\x1a\x10\0\0" + words([len(song.orders), count, len(patterns), 0, 0x1320, 2])
    start += b"SCRM" + bytes([64, 6, song.tempo, 0xB0, 16, 0xFC]) + bytes(10) + types + bytes(song.orders)
    start += words(places[: count + len(patterns)]) + bytes(0x20 | pan * 15 // 64 for pan in song.pans).ljust(32, b"\0")
    headers = map(header, song.instruments, places[count + len(patterns) :])
    return b"".join([paragraphs(start), *headers, *patterns, *data])


def xm(song: Song) -> bytes:
    def cell(cell: Cell) -> bytes:
        note = 0 if cell.note is None else 97 if cell.note == OFF else cell.note + 1
        volume = 0 if cell.volume is None else 0x10 + cell.volume
        return (
            b"\x80"
            if cell == Cell()
            else bytes([note, song.number(cell), volume, cell.numbered_effect(), cell.parameter()])
        )

    def instrument(each: Instrument) -> bytes:
        envelopes = [each.volume_envelope, each.pan_envelope]
        body = text(each.name, 23) + struct.pack("<HI96x", 1, 40)
        body += b"".join(words(sum(envelope.points, ())).ljust(48, b"\0") for envelope in envelopes)
        body += bytes(len(envelope.points) for envelope in envelopes)
        body += b"".join(bytes([it.sustain or 0, 0, max(0, len(it.points) - 1)]) for it in envelopes)
        body += bytes(bool(it.points) | (it.sustain is not None) << 1 | it.loops << 2 for it in envelopes)
        body += struct.pack("<4xH22x", 32 * each.fade)
        length, start = 2 * len(each.wave), 2 * (each.loop_start or 0)
        kind = 0x10 | (0 if each.loop_start is None else 1 + each.ping_pong)
        transpose, finetune = divmod(round(1536 * math.log2(each.rate / 8363)), 128)
        sample = struct.pack("<IIIBbBBb23x", length, start, length - start, each.volume, finetune, kind, 128, transpose)
        deltas = words(after - before for before, after in pairwise([0, *frames(each.wave, 16)]))
        return struct.pack("<I", 4 + len(body)) + body + sample + deltas

    packed = [b"".join(cell(each) for row in song.rows(pattern) for each in row) for pattern in song.patterns]
    counts = [len(song.orders), 0, len(song.pans), len(packed), len(song.instruments), 1, 6, song.tempo]
    start = (
        b"Extended Module: " + text(song.title, 20) + b"\x1a" + text("Chipdeck", 20) + struct.pack("<HI", 0x104, 276)
    )
    patterns = (struct.pack("<IxHH", 9, ROWS, len(cells)) + cells for cells in packed)
    return b"".join(
        [start, words(counts), bytes(song.orders).ljust(256, b"\0"), *patterns, *map(instrument, song.instruments)]
    )


def it(song: Song) -> bytes:
    def cell(channel: int, cell: Cell) -> bytes:
        fields = [
            [] if cell.note is None else [min(OFF, cell.note + 12)],
            [song.number(cell)] if cell.instrument else [],
            [] if cell.volume is None else [cell.volume],
            [cell.lettered_effect(), cell.parameter()] if cell.lettered_effect() else [],
        ]
        mask = sum(bool(field) << bit for bit, field in enumerate(fields))
        return bytes([0x81 + channel, mask, *sum(fields, [])]) if mask else b""

    def envelope(shape: Envelope, centre: int, flags: int) -> bytes:
        flags |= bool(shape.points) | shape.loops << 1 | (shape.sustain is not None) << 2
        start = bytes([flags, len(shape.points), 0, max(0, len(shape.points) - 1), *[shape.sustain or 0] * 2])
        return start + b"".join(struct.pack("<bH", value - centre, tick) for tick, value in shape.points).ljust(
            76, b"\0"
        )

    def instrument(number: int, each: Instrument) -> bytes:
        fields = struct.pack("<4s13xB2xHxBBB6x", b"IMPI", each.new_note_action, each.fade, 60, 128, 0xA0)
        fields += text(each.name, 26) + bytes([0xFF, 0x80 | each.resonance, 0, 0, 0, 0])
        fields += b"".join(bytes([key, number]) for key in range(120))
        fields += envelope(each.volume_envelope, 0, 0) + envelope(each.pan_envelope, 32, 0)
        return fields + envelope(each.filter_envelope, 32, 0x80) + bytes(4)

    def sample(each: Instrument, place: int) -> bytes:
        flags = (
            3
            | bool(each.right) << 2
            | (each.loop_start is not None) << 4
            | any(each.sustain) << 5
            | each.ping_pong << 6
        )
        lengths = [len(each.wave), each.loop_start or 0, len(each.wave), each.rate, *each.sustain, place]
        return struct.pack("<4s13xBBB26sBB7I4x", b"IMPS", 64, flags, each.volume, each.name.encode(), 1, 32, *lengths)

    packed = [
        b"".join(b"".join(cell(*each) for each in enumerate(row)) + b"\0" for row in song.rows(pattern))
        for pattern in song.patterns
    ]
    patterns = [struct.pack("<HH4x", len(rows), ROWS) + rows for rows in packed]
    instruments = [instrument(*each) for each in enumerate(song.instruments, 1)]
    data = [words(frames([*each.wave, *each.right], 16)) for each in song.instruments]
    count, listed = len(instruments), 2 * len(instruments) + len(patterns)
    places = list(
        accumulate(
            [192 + len(song.orders) + 4 * listed, *map(len, instruments), *[80] * count, *map(len, patterns + data)]
        )
    )

    start = b"IMPM" + text(song.title, 26) + bytes([4, 16])
    start += words([len(song.orders), count, count, len(patterns), 0x214, 0x214, 0x0D, 0])
    start += bytes([128, 48, 6, song.tempo, 128]) + bytes(11) + bytes(song.pans).ljust(64, b"\xa0") + bytes([64] * 64)
    start += bytes(song.orders) + struct.pack(f"<{listed}I", *places[:listed])
    return b"".join([start, *instruments, *map(sample, song.instruments, places[listed:]), *patterns, *data])
