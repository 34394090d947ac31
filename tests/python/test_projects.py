"""Projects, as readers that are not ours see them, beside the MIDI export and the rendered mix."""

import io
import json
import os
import re
import shutil

import numpy
import pytest
import soundfile
import xmlschema

from environment import DEMOS, ROOT
from project_readers import read_dawproject, read_midi, read_reaper

SONGS = ROOT / "tests/songs"
READERS = {"dawproject": read_dawproject, "rpp": read_reaper}
RATE = 8000
# A pickup of a beat, and a bar of three beats that `align=all` fills up.
ODD_BARS = "--set=bars=24:96,216:72,288:96"


@pytest.fixture(scope="session")
def schemas(corpus):
    return {
        f"{name.lower()}.xml": xmlschema.XMLSchema(corpus / f"projects/{name}.xsd") for name in ["Project", "MetaData"]
    }


@pytest.fixture(params=READERS)
def project(request, chipdeck, tmp_path):
    """Makes a project of each kind, moves its folder, and reads it there."""

    def make(song, *options):
        made, moved = tmp_path / "made", tmp_path / "moved"
        chipdeck("project", song, "-o", made / f"my song.{request.param}", "--rate", RATE, *options)
        shutil.rmtree(moved, ignore_errors=True)
        return READERS[request.param](made.rename(moved) / f"my song.{request.param}")

    return make


@pytest.fixture
def midi(chipdeck, tmp_path):
    def make(song, *options):
        chipdeck("midi", song, "-o", tmp_path / "song.mid", "--force", "--set=align=first", *options)
        return read_midi(tmp_path / "song.mid")

    return make


@pytest.fixture
def mix(chipdeck, tmp_path):
    def make(song, *options):
        chipdeck("render", song, "-o", tmp_path / "mix.wav", "--force", "--rate", RATE, *options)
        return soundfile.read(tmp_path / "mix.wav")[0]

    return make


def rounded(rows):
    return sorted(tuple(round(it, 6) if isinstance(it, float) else it for it in row) for row in rows)


def notes(project):
    return sorted(rounded(track.notes) for track in project.tracks if track.notes)


def clips(project):
    """Those that all audio tracks have in common."""
    spans = [[(it.beat, it.end_beat, it.file_start, it.file_end) for it in track.clips] for track in project.tracks]
    [common] = {tuple(track) for track in spans if track}
    return common


def summed_files(project):
    return sum(soundfile.read(io.BytesIO(project.files[it.clips[0].file]))[0] for it in project.tracks if it.clips)


def assert_same_music(project, midi):
    assert notes(project) == notes(midi)
    bends = [rounded(bend for track in it.tracks if track.notes for bend in track.bends) for it in (project, midi)]
    assert bends[0] == bends[1]
    assert (rounded(project.metres), rounded(project.markers)) == (rounded(midi.metres), rounded(midi.markers))
    assert project.loop == pytest.approx([beat for beat, name in midi.markers if name in ("loopStart", "loopEnd")])
    # A MIDI file rounds a beat to microseconds.
    for beat, _ in project.tempos + midi.tempos + [(clips(project)[-1][1], None)]:
        assert project.seconds(beat) == pytest.approx(midi.seconds(beat), abs=1e-6 * beat)


def assert_whole(song, project, midi, mix, chipdeck):
    """One pass with nothing chosen."""
    made, [info] = project(song), json.loads(chipdeck("info", song, "--json"))
    played, heard = midi(song), mix(song)
    if not heard.any():
        assert notes(made) == notes(played) and not any(track.clips for track in made.tracks)
        return made
    assert_same_music(made, played)
    assert numpy.abs(summed_files(made) - heard).max() < 1e-6
    assert all(track.is_muted == bool(track.notes) != bool(track.clips) for track in made.tracks)
    [(beat, end_beat, file_start, file_end)] = clips(made)
    assert (file_start, file_end) == (0, pytest.approx(len(summed_files(made)) / RATE))
    # The song's first bar line is one of the project's, and a looping song ends with its loop.
    _, count, unit = made.metres[0]
    bars = (beat + info["bars"][0] / info["ticks_per_beat"]) / (4 * count / unit)
    assert bars == pytest.approx(round(bars))
    if info["loop_ticks"]:
        assert made.seconds(end_beat) == pytest.approx(made.seconds(made.loop[1]), abs=1 / RATE)
    return made


OWN_SONGS = DEMOS + [SONGS / f"held.{extension}" for extension in ["mod", "s3m", "xm"]]


@pytest.mark.parametrize("song", OWN_SONGS, ids=lambda song: song.name)
def test_every_format_has_the_midi_exports_beats_and_adds_up_to_the_mix(song, project, midi, mix, chipdeck):
    assert_whole(song, project, midi, mix, chipdeck)


def test_so_has_an_mtm_whose_tempo_changes(corpus, project, midi, mix, chipdeck):
    assert len(assert_whole(corpus / "trackers/xmp_tempo.mtm", project, midi, mix, chipdeck).tempos) > 1


def test_every_format_passes_the_schema(chipdeck, schemas, corpus, tmp_path):
    songs = [*OWN_SONGS, next((corpus / "trackers").glob("*.mtm"))]
    written = chipdeck("project", *songs, "-o", tmp_path, "--rate", RATE, "--length", 6).splitlines()
    assert len(written) == len(songs)
    for path in written:
        for name, schema in schemas.items():
            schema.validate(io.BytesIO(read_dawproject(path).files[name]))


@pytest.mark.skipif("CHIPDECK_SWEEP" not in os.environ, reason="takes minutes; CHIPDECK_SWEEP=N tries every Nth song")
@pytest.mark.parametrize("folder", ["psm", "trackers", "pmd", "pmd-ibm", "pmd-x68", "wyz", "son"])
def test_corpus(folder, corpus, schemas, project, midi, mix, chipdeck):
    rows = (corpus / folder / "MANIFEST.tsv").read_text(encoding="utf-8").splitlines()[1:]
    names = [row.split("\t")[0] for row in rows]
    songs = [name for name in names if re.search(r"\.(psm|mod|s3m|xm|it|mtm|m\d*|wyz|mus|son)$", name, re.I)]
    for name in songs[:: int(os.environ["CHIPDECK_SWEEP"])]:
        print(song := corpus / folder / name)
        made = assert_whole(song, project, midi, mix, chipdeck)
        for member in schemas.keys() & made.files.keys():
            schemas[member].validate(io.BytesIO(made.files[member]))


@pytest.mark.parametrize("tempo", [[], ["--bpm", 140]])
def test_a_pickup_moves_the_clips_and_puts_no_silence_in_the_files(project, midi, mix, tempo):
    song = SONGS / "held.psm"
    made = project(song, ODD_BARS, *tempo)
    assert_same_music(made, midi(song, ODD_BARS, *tempo))
    assert [clip[0] for clip in clips(made)] == [pytest.approx(3)]
    assert numpy.abs(summed_files(made) - mix(song, *tempo)).max() < 1e-6
    assert not tempo or made.tempos == [(0, 140)]
    assert clips(project(song, ODD_BARS, "--set=align=off", *tempo))[0][0] == 0


def test_rests_in_mid_song_split_the_clips_or_on_a_grid_are_in_the_files(project, midi, mix):
    song, settings = SONGS / "held.psm", [ODD_BARS, "--set=align=all"]
    split = project(song, *settings)
    assert_same_music(split, midi(song, *settings))
    first, second, *_ = clips(split)
    assert (first[0], first[1], second[0], second[2]) == pytest.approx((3, 15, 16, first[3]))
    assert numpy.abs(summed_files(split) - mix(song)).max() < 1e-6

    whole = project(song, *settings, "--bpm", 140)
    assert_same_music(whole, midi(song, *settings, "--bpm", 140))
    assert [clip[0] for clip in clips(whole)] == [0]
    assert numpy.abs(summed_files(whole) - mix(song, *settings, "--bpm", 140)).max() < 1e-6


def test_the_notes_follow_the_options(project, midi):
    song, shared = SONGS / "held.it", ["--loops", 2, "--notes", "--set=transpose=3", "--set=ticks-per-beat=12"]
    made = project(song, *shared, "--stems", "instrument")
    assert_same_music(made, midi(song, *shared, "--tracks", "instruments"))


@pytest.mark.parametrize(("song", "tempo"), [("night-ferry.son", []), ("copper-comet.psm", ["--bpm", 174])])
def test_an_arrangement_is_the_song(project, midi, mix, song, tempo):
    song, options = ROOT / "demos" / song, ["--arrange", "9.4-10 x2, rest 1, 1 only 1 2, 5 +2", "--loops", 2, *tempo]
    made, played = project(song, *options), midi(song, *options)
    assert_same_music(made, played)
    assert numpy.abs(summed_files(made) - mix(song, *options)).max() < 1e-6
    [(_, end_beat, _, _)] = clips(made)
    assert end_beat == pytest.approx(played.end, abs=1e-3)


def test_an_excerpt_stays_where_it_is_in_the_song_and_a_fade_has_its_notes(project, midi):
    song = SONGS / "click.psm"
    [played] = notes(midi(song, "--loops", 3, "--bpm", 120))
    one_pass = midi(song).markers[-1][0]
    excerpt = project(song, "--bpm", 120, "--set=offset=2", "--start", one_pass / 2, "--length", 2)
    assert clips(excerpt) == (pytest.approx((one_pass + 2, one_pass + 6, 0, 2)),)
    assert notes(excerpt) == [[note for note in played if note[1] > one_pass + 2 and note[0] < one_pass + 6]]
    assert notes(project(song, "--bpm", 120, "--fade", 2)) == [[note for note in played if note[0] < one_pass + 4]]


def test_tracks_are_named_coloured_and_grouped_with_their_notes_beside_them(project):
    choices = ["stem-name-1=Low", "stem-name-2=High", "stem-group-1=7", "stem-group-2=7", "group-name-7=Keys"]
    options = [ROOT / "demos/copper-comet.psm", "--length", 20, *(f"--set={choice}" for choice in choices)]
    tracks = [track for track in project(*options).tracks if track.group == "Keys"]
    assert [track.name for track in tracks] == ["Low", "Low MIDI", "High", "High MIDI"]
    assert [track.colour for track in tracks] == ["#ff7a85", "#ff7a85", "#ff9d5c", "#ff9d5c"]
    assert [track.name for track in project(*options, "--set=stem-solo-2=on").tracks] == ["High", "High MIDI"]
    grouped = [track.name for track in project(*options, "--groups").tracks if track.group == "Keys"]
    assert grouped == ["Keys", "Low MIDI", "High MIDI"]


def test_text_stays_text(project, tmp_path):
    song, text = tmp_path / "song.mod", '<a b="c">\n>\'&'
    song.write_bytes(text.encode().ljust(20, b"\0") + (SONGS / "click.mod").read_bytes()[20:])
    name = "</x> \"a\" 'b' \uffff"
    made = project(song, f"--set=stem-name-1={name}", "--set=stem-group-1=1", "--set=group-name-1=`\"'", "--length", 1)
    assert made.title == text.replace("\n", " ")
    # XML cannot hold U+FFFF, and REAPER cannot hold all three of its quotes.
    expected = (name.replace("\uffff", "\ufffd"), "`\"'") if "project.xml" in made.files else (name, "'\"'")
    assert (made.tracks[0].name, made.tracks[0].group) == expected
