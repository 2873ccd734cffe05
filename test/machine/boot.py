#!/usr/bin/env python3
"""Boot a card deck on Hercules and write what it prints.

    boot.py DECK
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

# There is no terminal device, so Hercules opens no network port.
CONFIGURATION = """\
ARCHMODE S/370
MAINSIZE 16
NUMCPU 1
CODEPAGE 819/037
000C 3505 deck ebcdic eof
000E 1403 printer
"""
# The automatic operator quits at the message that reports a disabled wait state.
COMMANDS = "hao tgt HHCCP011I\nhao cmd quit\nipl 00c\n"


def boot(deck: Path) -> bytes:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copy(deck, folder / "deck")
        (folder / "hercules.cnf").write_text(CONFIGURATION)
        (folder / "hercules.rc").write_text(COMMANDS)
        subprocess.run(["hercules", "-d", "-f", "hercules.cnf"], cwd=folder, check=True, timeout=60,
                       stdin=subprocess.DEVNULL, capture_output=True)
        return (folder / "printer").read_text(encoding="latin-1").encode()


if __name__ == "__main__":
    sys.stdout.buffer.write(boot(Path(sys.argv[1])))
