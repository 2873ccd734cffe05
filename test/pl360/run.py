#!/usr/bin/env python3
"""Test the PL360 compiler, interpreted or native.

A .cases file holds programs, each after a line "=== name". These sections may follow:

    --- input, --- output    of the compiled program
    --- messages             all errors and warnings, as "line:column: kind: text"

A line of a program that ends in "  => code" must give just those instructions, which ";" divides. In them "D" stands
for any place that RC addresses, and a branch's target is "*" and its distance. computed.py has more cases.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

sys.dont_write_bytecode = True
from computed import Case, computed_cases  # noqa: E402

CODE_NOTE = re.compile(r"  =>(.*)$", re.MULTILINE)


def written_cases() -> Iterator[Case]:
    for file in sorted(Path(__file__).parent.glob("*.cases")):
        for text in re.split(r"^=== ", file.read_text(encoding="utf-8"), flags=re.MULTILINE)[1:]:
            name, rest = text.split("\n", 1)
            program, *parts = re.split(r"^--- (\w+)\n", rest, flags=re.MULTILINE)
            yield Case(f"{file.stem}: {name}", program.rstrip(), **dict(zip(parts[::2], parts[1::2])))


def lines(text: str) -> list[str]:
    return [line.rstrip() for line in text.rstrip().splitlines()]


def listed_code(listing: str) -> dict[int, list[str]]:
    """The instructions of each source line."""
    code: dict[int, list[str]] = defaultdict(list)
    line = 0
    for text in listing.splitlines():
        if instruction := re.fullmatch(r" +\d+ ([0-9A-F]{6})  [0-9A-F]+ +(\w+) +(\S+)", text):
            at, mnemonic, operands = int(instruction[1], 16), instruction[2], instruction[3]
            if target := re.fullmatch(r"(\d+),(\d+)\(0,11\)", operands):
                operands = f"{target[1]},*{int(target[2]) - at:+}"
            operands = re.sub(r"\d+\((0,)?12\)", "D", operands)
            operands = re.sub(r"\d+\((\d+),12\)", r"D(\1)", operands)
            code[line].append(f"{mnemonic} {operands}")
        elif not text.startswith(" "):
            heading = re.search(r"\.pl360:(\d+): ", text)
            line = int(heading[1]) if heading else 0
    return code


def run(*command: str | Path, text: str = "") -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, input=text, capture_output=True, check=False, encoding="utf-8", timeout=60)


def faults(case: Case, ciltool: str, compiler: list[str], folder: Path) -> Iterator[str]:
    source, deck = folder / "program.pl360", folder / "program.obj"
    source.write_text(CODE_NOTE.sub("", case.program), encoding="utf-8")
    deck.unlink(missing_ok=True)
    wanted_code = {number: note[1].strip() for number, line in enumerate(case.program.splitlines(), 1)
                   if (note := CODE_NOTE.search(line))}
    compiled = run(*compiler, source, "-o", deck, *(["--code-listing"] if wanted_code else []))

    messages = re.findall(r"^\S+\.pl360:(\d+:\d+: .*)$", compiled.stderr, re.MULTILINE)
    fails = ": error: " in case.messages
    if messages != lines(case.messages) or compiled.returncode != fails or deck.exists() == fails:
        yield f"status {compiled.returncode}; " + ("\n".join(messages) or compiled.stderr)
        return
    code = listed_code(compiled.stdout)
    for number, wanted in wanted_code.items():
        if (got := "; ".join(code[number])) != wanted:
            yield f"line {number} gave {got}, not {wanted}"
    if case.output:
        ran = run(ciltool, "sim", deck, text=case.input)
        if ran.returncode != 0 or lines(ran.stdout) != lines(case.output):
            yield f"wanted:\n{case.output.rstrip()[:1000]}\ngot:\n{ran.stdout[:1000]}{ran.stderr}"
    elif not wanted_code and not case.messages:
        yield "the case expects nothing"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("ciltool")
    parser.add_argument("word", nargs="?", default="", help="run only the cases with this in their name")
    parser.add_argument("--native", action="store_true", help="test the compiler that ciltool build makes")
    options = parser.parse_args()
    cases = [case for case in [*written_cases(), *computed_cases()] if options.word in case.name]
    passed = 0
    with tempfile.TemporaryDirectory() as folder:
        compiler = [options.ciltool, "run", "pl360"]
        if options.native:
            compiler = [f"{folder}/pl360"]
            subprocess.run([options.ciltool, "build", "pl360", "-o", compiler[0]], check=True)
        for case in cases:
            found = list(faults(case, options.ciltool, compiler, Path(folder)))
            passed += not found
            if found:
                print(f"FAILED {case.name}", *found, sep="\n")
    print(f"{passed} of {len(cases)} passed")
    return 0 if cases and passed == len(cases) else 1


if __name__ == "__main__":
    sys.exit(main())
