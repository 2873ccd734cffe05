"""What the tests of the ciltool command share."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

CILTOOL = os.environ["CILTOOL"]
ROOT = Path(__file__).resolve().parents[2]


class InFolder(unittest.TestCase):
    """Each test has an empty folder to work in."""

    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def write(self, name: str, contents: str | bytes) -> str:
        (self.folder / name).write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return name

    def read(self, name: str) -> bytes:
        return (self.folder / name).read_bytes()

    def files(self) -> list[str]:
        return sorted(path.name for path in self.folder.iterdir())

    def command(self, *words: str | Path, status: int = 0, input: str = "", timeout: int = 120, **options: Any) -> subprocess.CompletedProcess[str]:
        done = subprocess.run(words, input=input, cwd=self.folder, capture_output=True, encoding="utf-8", timeout=timeout, **options)
        self.assertEqual(done.returncode, status, done.stderr[:2000])
        return done

    def ciltool(self, *words: str | Path, **options: Any) -> subprocess.CompletedProcess[str]:
        return self.command(CILTOOL, *words, **options)
