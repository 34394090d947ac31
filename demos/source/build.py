"""Write every demo and test song from its source: `python3 demos/source/build.py`."""

import importlib
from pathlib import Path

SOURCES = Path(__file__).resolve().parent
ROOT = SOURCES.parents[1]


def generate() -> dict[str, bytes]:
    """Collect the files of every module here that has a `build` function, by path from the repository's root."""
    files: dict[str, bytes] = {}
    for source in sorted(SOURCES.glob("*.py")):
        module = importlib.import_module(source.stem)
        if hasattr(module, "build"):
            files |= module.build()
    return files


def main() -> None:
    for name, content in generate().items():
        path = ROOT / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


if __name__ == "__main__":
    main()
