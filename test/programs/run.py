"""Run CIL programs that state their own results, in comments:

    /* output: TEXT */      the next line of output, without blanks at its end
    /* error: TEXT */       the exit status is 1, and the messages contain TEXT
    /* error here: TEXT */  the same, and they name the line of this comment
"""

import argparse
import re
import subprocess
import sys
from pathlib import Path


def fault(ciltool: str, program: Path) -> str | None:
    output: list[str] = []
    messages: list[str] = []
    for number, line in enumerate(program.read_text(encoding="utf-8").splitlines(), 1):
        for kind, text in re.findall(r"/\* (output|error|error here): ?(.*?) ?\*/", line):
            (output if kind == "output" else messages).append(text)
            if kind == "error here":
                messages.append(f"{program.name}:{number}:")
    run = subprocess.run([ciltool, "go", str(program)], input="", capture_output=True, encoding="utf-8", timeout=60,
                         check=False)
    actual = [line.rstrip() for line in run.stdout.splitlines()]
    missing = [text for text in messages if text not in run.stderr]
    if actual == output and not missing and run.returncode == (1 if messages else 0):
        return None
    return f"exit status {run.returncode}\nexpected {output} {messages}\nactual   {actual}\n{run.stderr}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("ciltool")
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    programs = sorted(arguments.folder.rglob("*.cil"))
    faults = [f"{program}: {found}" for program in programs if (found := fault(arguments.ciltool, program))]
    print(*faults, f"{len(programs) - len(faults)} of {len(programs)} programs passed", sep="\n")
    return 1 if faults or not programs else 0


if __name__ == "__main__":
    sys.exit(main())
