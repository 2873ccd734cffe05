#!/usr/bin/env python3
"""Boot the eight queens sample on Hercules and check what it prints.

    on_hercules.py CILTOOL
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.append(str(Path(__file__).parents[1] / "machine"))
from boot import boot  # noqa: E402
from computed import SAMPLES, queens  # noqa: E402

SKIPPED = 77


def main(ciltool: str) -> int:
    if not shutil.which("hercules"):
        return SKIPPED
    with tempfile.TemporaryDirectory() as folder:
        module, deck = Path(folder, "queens.obj"), Path(folder, "queens.deck")
        subprocess.run([ciltool, "run", "algol60", SAMPLES / "queens.alg", "-o", module], check=True)
        subprocess.run([ciltool, "link", module, "--ipl", "-o", deck], check=True)
        printed = boot(deck).decode()
    print(printed)
    return 0 if printed.split() == queens().split() else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
