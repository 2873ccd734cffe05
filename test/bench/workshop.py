"""The folder in which the benchmarks keep their inputs, and the compilers and peers that they build."""

import functools
import os
from dataclasses import dataclass
from pathlib import Path

from programs import SPELLINGS, Writer
from timing import Clock, output

HERE = Path(__file__).resolve().parent
PEERS = HERE / "peers"
USUAL_LINES = 100_000


@dataclass(frozen=True)
class Workshop:
    ciltool: Path
    folder: Path
    clock: Clock

    def write(self, name: str, text: str) -> Path:
        path = self.folder / name
        path.write_text(text, encoding="utf-8")
        return path

    @functools.cache
    def program(self, language: str, lines: int = USUAL_LINES) -> Path:
        return self.write(f"program{lines}.{language}", Writer(SPELLINGS[language]).program(lines))

    @functools.cache
    def native(self, compiler: str | Path) -> Path:
        executable = self.folder / Path(compiler).stem
        output(self.ciltool, "build", compiler, "-o", executable)
        return executable

    def flex(self, name: str) -> Path:
        scanner = self.folder / f"{name}.yy.c"
        output("flex", "-Cf", "-o", scanner, PEERS / f"{name}.l")
        return scanner

    def peer(self, source: Path) -> Path:
        executable = source.with_suffix("")
        output(os.environ.get("CC", "cc"), "-O2", "-I", PEERS, source, "-o", executable)
        return executable

    def simulate(self, deck: Path) -> list[str]:
        return output(self.ciltool, "sim", deck).split()
