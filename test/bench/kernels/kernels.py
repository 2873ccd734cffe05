"""Counts the instructions that compiled ALGOL 60 executes, beside the same work written in assembly language.

Needs Debian's binutils-s390x-linux-gnu. Each kernel is NAME.alg and NAME.s, and both must give the same answer.
"""

import argparse
import re
import subprocess
import tempfile
from pathlib import Path

HERE = Path(__file__).parent
KERNELS = {"sieve": "sieve", "sort": "insertion sort", "fibonacci": "recursive Fibonacci"}
ANSWER = slice(0x200, 0x204)  # where frame.s leaves it


def run(*command: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, check=True, capture_output=True, text=True)


def executed(statistics: str) -> int:
    return int(re.findall(r"(\d+) instructions executed", statistics)[0])


def in_algol(ciltool: Path, name: str) -> tuple[int, int]:
    """Gives the answer and the number of instructions."""
    result = run(ciltool, "go", "algol60", HERE / f"{name}.alg", "--stats")
    return int(result.stdout), executed(result.stderr)


def in_assembly(ciltool: Path, name: str) -> tuple[int, int]:
    with tempfile.TemporaryDirectory() as folder:
        module, image, core = (Path(folder, each) for each in ("module", "image", "core"))
        run("s390x-linux-gnu-as", "-m31", "-o", module, HERE / "frame.s", HERE / f"{name}.s")
        run("s390x-linux-gnu-objcopy", "-O", "binary", module, image)
        result = run(ciltool, "sim", "--image", image, "--save-core", core, "--stats")
        return int.from_bytes(core.read_bytes()[ANSWER], "big", signed=True), executed(result.stderr)


def print_table(ciltool: Path) -> None:
    print("| kernel | instructions in ALGOL 60 | in assembly | ratio | aim |\n|---|---|---|---|---|")
    for name, title in KERNELS.items():
        (answer, compiled), (expected, written) = in_algol(ciltool, name), in_assembly(ciltool, name)
        if answer != expected:
            raise SystemExit(f"{title}: ALGOL 60 gives {answer}, and assembly {expected}")
        print(f"| {title} | {compiled:,} | {written:,} | {compiled / written:.2f} | within 2 times |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ciltool", type=Path)
    print_table(parser.parse_args().ciltool.resolve())
