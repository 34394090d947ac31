"""Write PMD's sample banks. Samples are lists of values from -1 to 1."""

import struct

Samples = list[list[float]]

ADPCM_UNIT = 32
FIRST_ADPCM_ADDRESS = 0x26


def adpcm(sample: list[float]) -> bytes:
    """Encode for the YM2608, padded with silence to whole units."""
    value, step, nibbles = 0, 127, []
    for wanted in sample + [0.0] * (-len(sample) % (2 * ADPCM_UNIT)):
        error = round(wanted * 32767) - value
        size = min(7, 4 * abs(error) // step)
        value += (2 * size + 1) * step // 8 * (-1 if error < 0 else 1)
        step = min(24576, max(127, step * [57, 57, 57, 57, 77, 102, 128, 153][size] // 64))
        nibbles.append(size | 8 * (error < 0))
    return pack_nibbles(nibbles)


def pack_nibbles(nibbles: list[int]) -> bytes:
    return bytes(high << 4 | low for high, low in zip(nibbles[::2], nibbles[1::2], strict=True))


def adpcm_table(samples: Samples, first_address: int) -> tuple[bytes, bytes]:
    table, data = b"", b""
    for sample in samples:
        start = first_address + len(data) // ADPCM_UNIT
        data += adpcm(sample)
        table += struct.pack("<HH", start, first_address + len(data) // ADPCM_UNIT - 1)
    return table, data


def ppc(samples: Samples) -> bytes:
    table, data = adpcm_table(samples, FIRST_ADPCM_ADDRESS)
    first_free = struct.pack("<H", FIRST_ADPCM_ADDRESS + len(data) // ADPCM_UNIT)
    return b"ADPCM DATA for  PMD ver.4.4-  " + first_free + table.ljust(0x400, b"\0") + data


def pvi(samples: Samples) -> bytes:
    table, data = adpcm_table(samples, 0)
    return struct.pack("<10sBB4x", b"PVI2", 2, len(samples)) + table.ljust(0x200, b"\0") + data


def pzi(samples: Samples, rate: int) -> bytes:
    """Every sample loops over its second half."""
    table, data = b"", b""
    for sample in samples:
        table += struct.pack("<IIIIH", len(data), len(sample), len(sample) // 2, len(sample), rate)
        data += bytes(128 + round(127 * value) for value in sample)
    return b"PZI1".ljust(0x20, b"\0") + table.ljust(0x900, b"\0") + data


def p86(samples: Samples) -> bytes:
    header_bytes, table, data = 0x610, b"", b""
    for sample in samples:
        table += (header_bytes + len(data)).to_bytes(3, "little") + len(sample).to_bytes(3, "little")
        data += bytes(round(127 * value) % 256 for value in sample)
    size = (header_bytes + len(data)).to_bytes(3, "little")
    return b"PCM86 DATA\n\0\x11" + size + table.ljust(0x600, b"\0") + data


def pps(samples: Samples) -> bytes:
    header_bytes, table, data = 0x54, b"", b""
    for sample in samples:
        table += struct.pack("<HHBB", header_bytes + len(data), len(sample) // 2, 0, 0)
        data += pack_nibbles([round(11 + 4 * value) for value in sample])
    return table.ljust(header_bytes, b"\0") + data
