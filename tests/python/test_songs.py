"""The songs in the repository are what their sources generate."""

from build import generate
from environment import ROOT


def test_every_song_is_up_to_date():
    folders = [ROOT / "demos", ROOT / "tests/songs"]
    committed = [path for folder in folders for path in folder.iterdir() if path.is_file() and path.suffix != ".md"]
    generated = generate()
    assert {path.relative_to(ROOT).as_posix() for path in committed} <= generated.keys()
    stale = [name for name, content in generated.items() if (ROOT / name).read_bytes() != content]
    assert not stale, "run `python3 demos/source/build.py`"
