"""Runs a CIL program as `ciltool go` would, both interpreted and as a native compiler."""

import subprocess
from dataclasses import dataclass
from pathlib import Path

SECONDS = 120


@dataclass(frozen=True)
class Result:
    status: int
    output: str
    messages: str


def run(*command: str | Path, data: str = "") -> Result:
    done = subprocess.run(command, input=data, capture_output=True, encoding="utf-8", timeout=SECONDS, check=False)
    return Result(done.returncode, done.stdout, done.stderr)


class Compiler:
    """`name` is a .cil file or a bundled compiler. The files that it needs are made in `folder`."""

    def __init__(self, ciltool: str, name: str | Path, folder: Path) -> None:
        self.ciltool, self.name = ciltool, name
        self.executable, self.source, self.deck = folder / "compiler", folder / "source", folder / "deck.obj"
        built = run(ciltool, "build", name, "-o", self.executable)
        assert built == Result(0, "", ""), built

    def go(self, source: str = "", data: str = "") -> Result:
        """Gives the result, on which the two ways must agree. `data` is the standard input."""
        self.source.write_text(source, encoding="utf-8")
        interpreted, native = run(self.ciltool, "go", self.name, self.source, data=data), self._go_native(data)
        assert interpreted == native, f"interpreted: {interpreted}\nnative: {native}"
        return interpreted

    def _go_native(self, data: str) -> Result:
        self.deck.unlink(missing_ok=True)
        compiled = run(self.executable, self.source, "-o", self.deck, data=data)
        if not self.deck.exists():
            return compiled
        ran = run(self.ciltool, "sim", self.deck, data=data)
        return Result(ran.status, compiled.output + ran.output, compiled.messages + ran.messages)
