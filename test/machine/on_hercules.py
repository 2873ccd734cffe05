"""Boot compiled programs on Hercules, and compare what they print with the simulator's output.

    on_hercules.py CILTOOL
"""

import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from boot import boot

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "test/differential"))
from programs import program as random_program  # noqa: E402

SKIPPED = 77
CHOSEN = ["powers", "runtime_conversions", "runtime_heap", "static_links"]


def difference(ciltool: str, deck: Path, operands: list[str | Path]) -> str | None:
    def tool(*arguments: str | Path) -> str:
        return subprocess.run([ciltool, *arguments], input="", capture_output=True, text=True, check=True).stdout

    cards = deck.with_suffix(".deck")
    tool("run", *operands, "-o", deck)
    tool("link", deck, "--ipl", "-o", cards)
    # The printer folds long lines and drops the blanks at their ends.
    simulated, printed = ("".join(text.split()) for text in (tool("sim", deck), boot(cards).decode()))
    return None if simulated and printed == simulated else f"{operands[-1]}:\n{printed}\ninstead of\n{simulated}"


def main() -> int:
    if not shutil.which("hercules"):
        return SKIPPED
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(4) as pool:
        folder = Path(name)
        jobs: list[list[str | Path]] = [[ROOT / f"test/programs/cgs/{each}.cil"] for each in CHOSEN]
        jobs.append(["pl0", ROOT / "examples/pl0/samples/primes.pl0"])
        for seed in range(3):
            (folder / f"random{seed}.cil").write_text(random_program(seed, 40))
            jobs.append([folder / f"random{seed}.cil"])
        results = [pool.submit(difference, sys.argv[1], folder / f"{n}.obj", job) for n, job in enumerate(jobs)]
        faults = [fault for result in results if (fault := result.result())]
    print(*faults, f"{len(jobs) - len(faults)} of {len(jobs)} programs print the same on Hercules", sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
