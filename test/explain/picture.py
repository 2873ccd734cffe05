"""picture.py CILTOOL X.png [dark]: takes the README's picture of the page."""

import subprocess
import sys
import tempfile
from pathlib import Path

from browser import SHIFT, Browser

SAMPLE = Path(__file__).parents[2] / "examples/pl0/samples/primes.pl0"


def main(ciltool: str, picture: str, scheme: str = "light") -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        page = Path(folder) / "page.html"
        subprocess.run([ciltool, "explain", "pl0", SAMPLE, "-o", page], check=True)
        browser = Browser(Path(folder) / "profile")
        browser.open(page, scheme)
        while "DIVIDE" not in browser.texts("#summary")[0]:
            browser.press("ArrowRight", SHIFT)
        browser.screenshot(Path(picture))
        browser.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
