"""Run CIL programs that state their own results, interpreted and as native executables.

A program says what it expects in comments:

    /* input: TEXT */         the next line of the source program; without any, NAME.src is read if it exists
    /* output: TEXT */        the next line of output, without blanks at its end
    /* error: TEXT */         the exit status is 1, and the messages contain TEXT
    /* message: TEXT */       the messages contain TEXT
    /* error here: TEXT */    an error at the line of this comment contains TEXT; likewise warning and note
    /* error at LINE: TEXT */ the same for another line, as a scanner definition can hold no comment
    /* run: FLAGS */          the comments that follow are about one more run, with these flags
    /* given INPUT: TEXT */   one more run, on this one line, that stops with an error here

Errors and warnings about the program's own text must all be expected.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

DIRECTIVE = re.compile(r"/\* (input|output|error|message|(?:error|warning|note) here|error at \d+|run|given [^:]+): ?(.*?) ?\*/")
MESSAGE = re.compile(r"^(.+?):(\d+):\d+: (error|warning|note): (.*)$", re.MULTILINE)


class Message(NamedTuple):
    line: int
    severity: str
    text: str


class Result(NamedTuple):
    status: int
    output: str
    messages: str


@dataclass
class Run:
    flags: list[str] = field(default_factory=list)
    input: list[str] = field(default_factory=list)
    output: list[str] = field(default_factory=list)
    placed: list[Message] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)
    status: int = 0


def runs_of(program: Path) -> list[Run]:
    runs = [Run()]
    given: list[Run] = []
    for number, line in enumerate(program.read_text(encoding="utf-8").splitlines(), 1):
        for kind, text in DIRECTIVE.findall(line):
            if kind == "run":
                runs.append(Run(flags=text.split()))
            elif kind.startswith("given"):
                given.append(Run(input=[kind.removeprefix("given ")], placed=[Message(number, "error", text)], status=1))
            elif kind.endswith("here"):
                runs[-1].placed.append(Message(number, kind.removesuffix(" here"), text))
            elif kind.startswith("error at"):
                runs[-1].placed.append(Message(int(kind.removeprefix("error at")), "error", text))
            else:
                {"input": runs[-1].input, "output": runs[-1].output}.get(kind, runs[-1].texts).append(text)
            if kind.startswith("error"):
                runs[-1].status = 1
    return [run for run in runs if run != Run()] + given


def execute(command: list[str | Path], source: str = "") -> Result:
    # Optimising would take most of the suite's time; the example compilers' tests cover it.
    done = subprocess.run(command, input=source, capture_output=True, encoding="utf-8", timeout=120, check=False,
                          env={"CFLAGS": "-O0"} | dict(os.environ))
    return Result(done.returncode, done.stdout, done.stderr)


def differences(program: Path, run: Run, result: Result) -> list[str]:
    found = [] if result.status == run.status else [f"exit status {result.status}, not {run.status}"]
    lines = [line.rstrip() for line in result.output.splitlines()]
    if lines != run.output:
        pairs = zip(run.output + ["(the end)"], lines + ["(the end)"])
        found += [f"expected {wanted}\n  actual   {got}" for wanted, got in pairs if wanted != got]
    found += [f"no message contains: {text}" for text in run.texts if text not in result.messages]

    def fits(wanted: Message, got: Message) -> bool:
        return (wanted.line, wanted.severity) == (got.line, got.severity) and wanted.text in got.text

    placed = [Message(int(line), severity, text) for file, line, severity, text in MESSAGE.findall(result.messages)
              if Path(file).name == program.name]
    found += [f"missing {wanted}" for wanted in run.placed if not any(fits(wanted, got) for got in placed)]
    found += [f"unexpected {got}" for got in placed
              if got.severity != "note" and not any(fits(wanted, got) for wanted in run.placed)
              and not any(text in got.text for text in run.texts)]
    return found


class Native:
    """A program built by `ciltool build`, which behaves as `ciltool go` does."""

    def __init__(self, ciltool: str, program: Path, strict: bool, folder: Path) -> None:
        self.ciltool = ciltool
        self.executable = folder / ("strict" if strict else "compiler")
        self.deck = folder / "module.obj"
        self.built = execute([ciltool, "build", program, "-o", self.executable] + ["--strict"] * strict)

    def go(self, flags: list[str], source: str) -> Result:
        steps = [self.built]
        self.deck.unlink(missing_ok=True)
        if self.built.status == 0:
            steps.append(execute([self.executable, "-o", self.deck, *(f for f in flags if f != "--strict")], source))
        if self.deck.exists():
            steps.append(execute([self.ciltool, "sim", self.deck]))
        return Result(steps[-1].status, "".join(step.output for step in steps), "".join(step.messages for step in steps))


def faults(ciltool: str, program: Path, natively: bool) -> list[str]:
    runs = runs_of(program)
    found = [] if runs else ["the program expects nothing"]
    beside = program.with_suffix(".src")
    natives: dict[bool, Native] = {}
    with tempfile.TemporaryDirectory() as folder:
        for run in runs:
            source = "".join(line + "\n" for line in run.input)
            if not run.input and beside.exists():
                source = beside.read_text(encoding="utf-8")
            interpreted = execute([ciltool, "go", program, *run.flags], source)
            if wrong := differences(program, run, interpreted):
                found += [f"with {run.flags} on {run.input}:", *wrong, interpreted.messages[:2000]]
            elif natively:
                strict = "--strict" in run.flags
                if strict not in natives:
                    natives[strict] = Native(ciltool, program, strict, Path(folder))
                native = natives[strict].go(run.flags, source)
                if native != interpreted:
                    found += [f"interpreted {interpreted}", f"native      {native}"]
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("ciltool")
    parser.add_argument("paths", type=Path, nargs="+", help="programs, or folders of them")
    parser.add_argument("--interpret-only", action="store_true")
    arguments = parser.parse_args()
    programs = [each for path in arguments.paths for each in (sorted(path.rglob("*.cil")) if path.is_dir() else [path])]
    failed = 0
    for program in programs:
        if found := faults(arguments.ciltool, program, not arguments.interpret_only):
            print(program, *found, sep="\n  ")
            failed += 1
    print(f"{len(programs) - failed} of {len(programs)} programs passed")
    return 1 if failed or not programs else 0


if __name__ == "__main__":
    sys.exit(main())
