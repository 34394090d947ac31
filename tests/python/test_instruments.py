"""Exported samples, as libsndfile reads them."""

import re
import struct

import numpy
import pytest
import soundfile

from environment import ROOT

SONGS = ROOT / "tests/songs"
NO_LOOP = 0xFFFFFFFF


@pytest.fixture
def samples(chipdeck, tmp_path):
    """The WAV files that a song's instruments become."""

    def export(song):
        chipdeck("instruments", song, "-o", tmp_path)
        return sorted(tmp_path.glob("*.wav"))

    return export


def loop_of(wav):
    """The first and the last frame of the loop, or None."""
    found = re.search(r"Start : +(\d+) +End : +(\d+)", soundfile.info(wav).extra_info)
    return found and (int(found[1]), int(found[2]))


def frames_of(wav):
    return soundfile.read(wav, dtype="int16")[0].tobytes()


def widened(signed_bytes):
    return (numpy.frombuffer(signed_bytes, numpy.int8).astype(numpy.int16) << 8).tobytes()


@pytest.mark.parametrize("song", ["held.psm", "held-samples.m"])
def test_libsndfile_sees_the_loop_that_the_sfz_gives(samples, song):
    loops = []
    for wav in samples(SONGS / song):
        opcodes = dict(re.findall(r"(\w+)=(.*)", wav.with_suffix(".sfz").read_text(encoding="utf-8")))
        assert opcodes["sample"] == wav.name
        loops.append((int(opcodes["loop_start"]), int(opcodes["loop_end"])) if "loop_end" in opcodes else None)
        assert loop_of(wav) == loops[-1]
    assert any(loops)


def test_a_ppz8_sample_equals_its_bank(samples):
    bank = (SONGS / "sine.pzi").read_bytes()
    stored = {
        (widened(bytes(byte ^ 0x80 for byte in bank[0x920 + start :][:length])), None if first == NO_LOOP else first)
        for start, length, first, _, _ in struct.iter_unpack("<IIIIH", bank[0x20:0x920])
        if length
    }
    assert stored & {(frames_of(wav), (loop_of(wav) or [None])[0]) for wav in samples(SONGS / "held-samples.m")}


def test_an_86_pcm_sample_equals_its_bank(samples):
    bank = (SONGS / "sine.p86").read_bytes()
    spans = [
        [int.from_bytes(field, "little") for field in entry] for entry in struct.iter_unpack("3s3s", bank[16:0x610])
    ]
    stored = {widened(bank[start:][:length]) for start, length in spans if length}
    assert stored & {frames_of(wav) for wav in samples(SONGS / "pcm86.m")}
