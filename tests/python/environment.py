"""Where things are, and what to do when one is missing."""

import importlib
import os
from pathlib import Path
from types import ModuleType

import pytest

ROOT = Path(__file__).resolve().parents[2]

DEMOS = sorted(path for path in (ROOT / "demos").iterdir() if path.suffix in {".psm", ".it", ".m", ".wyz", ".son"})


def require(is_present: object, what: str) -> None:
    """Skip the test for want of something, or fail it in CI."""
    if not is_present:
        give_up = pytest.fail if "CI" in os.environ else pytest.skip
        give_up(f"needs {what}")


def require_module(name: str) -> ModuleType:
    """Import a host, which may lack a system library even though it is installed."""
    try:
        return importlib.import_module(name)
    except ImportError as error:
        require(False, f"{name}: {error}")
        raise
