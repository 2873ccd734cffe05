#!/usr/bin/env python3
"""Test the ALGOL 60 compiler.

    run.py CILTOOL [WORD]     runs the cases, or those with WORD in their name

A .cases file holds programs, each after a line "=== name". Sections "--- input", "--- output" and
"--- errors" follow; the last lists what the messages must contain. The samples and the large programs are
checked against answers computed in computed.py.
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


def passes(ciltool: str, case: Case, folder: Path) -> bool:
    source = folder / "program.alg"
    source.write_text(case.program, encoding="utf-8")
    run = subprocess.run([ciltool, "go", "algol60", str(source)], input=case.input, capture_output=True, check=False,
                         encoding="utf-8", timeout=60, env={**os.environ, "FILE_2": str(folder / "channel")})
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
        passed = sum(passes(sys.argv[1], case, Path(folder)) for case in cases)
    print(f"{passed} of {len(cases)} passed")
    return 0 if cases and passed == len(cases) else 1


if __name__ == "__main__":
    sys.exit(main())
