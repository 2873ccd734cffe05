#!/usr/bin/env python3
"""Test the ALGOL 60 compiler.

    run.py CILTOOL [WORD]     runs the cases, or those with WORD in their name

A .cases file holds programs, each after a line "=== name". Sections "--- input", "--- output" and
"--- errors" follow; the last lists what the messages must contain. The samples and the large programs are
checked against answers computed in computed.py. Each is compiled by the interpreted and the native
compiler, whose decks and messages must be the same.
"""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

sys.dont_write_bytecode = True
from computed import Case, computed_cases  # noqa: E402

Run = subprocess.CompletedProcess[str]


def written_cases() -> Iterator[Case]:
    for file in sorted(Path(__file__).parent.glob("*.cases")):
        for text in re.split(r"^=== ", file.read_text(encoding="utf-8"), flags=re.MULTILINE)[1:]:
            name, rest = text.split("\n", 1)
            program, *parts = re.split(r"^--- (\w+)\n", rest, flags=re.MULTILINE)
            sections = dict(zip(parts[::2], parts[1::2]))
            yield Case(f"{file.stem}: {name}", program, sections.get("output", ""), sections.get("input", ""),
                       tuple(sections.get("errors", "").strip().splitlines()))


def lines(text: str) -> list[str]:
    return [line.rstrip() for line in text.rstrip().splitlines()]


def agree(output: str, case: Case) -> bool:
    if not case.tolerance:
        return lines(output) == lines(case.output)
    got, wanted = output.split(), case.output.split()
    return len(got) == len(wanted) and all(
        abs(float(one) - float(other)) <= case.tolerance * abs(float(other)) for one, other in zip(got, wanted))


def execute(*command: str | Path, text: str = "", **environment: str) -> Run:
    return subprocess.run(command, input=text, capture_output=True, check=False, encoding="utf-8", timeout=300,
                          env={**os.environ, **environment})


def compile_with(command: list[str], source: Path, deck: Path) -> tuple[Run, bytes]:
    deck.unlink(missing_ok=True)
    return execute(*command, source, "-o", deck), deck.read_bytes() if deck.exists() else b""


def passes(ciltool: str, case: Case, folder: Path) -> bool:
    source, deck = folder / "program.alg", folder / "program.obj"
    source.write_text(case.program, encoding="utf-8")
    native, native_cards = compile_with([str(folder / "algol60")], source, deck)
    run, cards = compile_with([ciltool, "run", "algol60"], source, deck)
    if (native.returncode, native.stderr, native_cards) != (run.returncode, run.stderr, cards):
        print(f"FAILED {case.name}\nthe native compiler differs from the interpreted one\n{native.stderr[:2000]}")
        return False
    if cards and not run.stderr:
        run = execute(ciltool, "sim", deck, text=case.input, FILE_2=str(folder / "channel"))
    if case.errors:
        good = run.returncode == 1 and all(error in run.stderr for error in case.errors)
    else:
        good = run.returncode == 0 and not run.stderr and agree(run.stdout, case)
    if not good:
        print(f"FAILED {case.name}\nwanted: {case.errors or case.output.rstrip()}")
        print(f"got:    {run.stdout.rstrip()[:1000]}\nstatus {run.returncode}\n{run.stderr[:2000]}")
    return good


def main() -> int:
    word = sys.argv[2] if len(sys.argv) > 2 else ""
    cases = [case for case in [*written_cases(), *computed_cases()] if word in case.name]
    with tempfile.TemporaryDirectory() as folder:
        build = execute(sys.argv[1], "build", "algol60", "-o", Path(folder, "algol60"), CFLAGS="-O0")
        if build.returncode:
            print(build.stderr)
            return 1
        passed = sum(passes(sys.argv[1], case, Path(folder)) for case in cases)
    print(f"{passed} of {len(cases)} passed")
    return 0 if cases and passed == len(cases) else 1


if __name__ == "__main__":
    sys.exit(main())
