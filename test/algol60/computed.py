"""Cases whose answers are worked out here: the samples, large programs and random ones."""

import codecs
import itertools
import random
from collections.abc import Iterator
from math import atan, cos, exp, log, sin, sqrt
from pathlib import Path
from typing import NamedTuple

SAMPLES = Path(__file__).parents[2] / "examples" / "algol60" / "samples"


class Case(NamedTuple):
    name: str
    program: str
    output: str
    input: str = ""
    errors: tuple[str, ...] = ()
    tolerance: float = 0  # relative, for output that is all numbers


def queens() -> str:
    ways = [columns for columns in itertools.permutations(range(8))
            if len({c + r for r, c in enumerate(columns)}) == len({c - r for r, c in enumerate(columns)}) == 8]
    return "".join("." * c + "Q" + "." * (7 - c) + "\n" for c in ways[0]) + f"{len(ways)} ways"


def numerics() -> str:
    t, (a, b, c, d) = 0.499975, (1.0, -1.0, -1.0, -1.0)
    for _ in range(140):
        a = (a + b + c - d) * t
        b = (a + b - c + d) * t
        c = (a - b + c + d) * t
        d = (-a + b + c + d) * t
    x = y = 0.5
    for _ in range(320):
        x = t * atan(2 * sin(x) * cos(x) / (cos(x + y) + cos(x - y) - 1))
        y = t * atan(2 * sin(y) * cos(y) / (cos(x + y) + cos(x - y) - 1))
    z = 1.0
    for i in range(1, 900):
        z = (t * (z + 1 / i) + t * (t * (z + 1 / i) + 1 / i)) / 2
    w = 0.75
    for _ in range(930):
        w = sqrt(exp(log(w) / 0.50025))
    return " ".join(map(str, [a, b, c, d, x, y, z, w]))


def samples() -> Iterator[Case]:
    def sample(name: str, output: str, text: str = "", tolerance: float = 0) -> Case:
        return Case(f"sample: {name}", (SAMPLES / f"{name}.alg").read_text(), output, text, tolerance=tolerance)

    message = "Why did the chicken,\nat 5 o'clock, cross the road? Zzz."
    yield sample("man_or_boy", "1 0 -2 0 1 0 1 -1 -10 -30 -67 -138 -291 -642 -1446 -3250")
    yield sample("queens", queens())
    yield sample("jensen", f"{sum(1 / i for i in range(1, 101)):.12g} {sum(i * i * (i + 1) // 2 for i in range(11))}")
    yield sample("numerics", numerics(), tolerance=1e-10)
    yield sample("rot13", codecs.encode(message, "rot13"), message)


def many_procedures(count: int = 2000, steps: int = 21) -> Case:
    text, total = ["begin integer total; integer array table[0 : 9];"], 0
    for n in range(count):
        text += [f"integer procedure p{n}(x); value x; integer x;", "begin integer y; y := x;"]
        y = n
        for k in range(steps):
            text.append(f"  if y > {k * 37} then y := y % 2 + table[{k % 10}] else y := y * 3 + {n % 97 + k};")
            y = y // 2 if y > k * 37 else y * 3 + n % 97 + k
        text.append(f"  p{n} := y end;")
        total += y
    text += [f"total := total + p{n}({n});" for n in range(count)]
    return Case("large: 50,000 lines", "\n".join([*text, "outinteger(1, total) end"]), str(total))


def large_programs() -> Iterator[Case]:
    yield many_procedures()
    yield Case("large: a long string", f'begin outinteger(1, length("{"ab" * 50000}")) end', "100000")
    nested = "".join(f"integer procedure p{n}; begin integer v{n}; " for n in range(300))
    bodies = "".join(f"v{n} := 1; p{n} := {'v0 + v298' if n == 299 else f'p{n + 1} + 1'} end; " for n in range(299, -1, -1))
    yield Case("large: procedures 300 deep", f"begin {nested}{bodies}outinteger(1, p0) end", "301")
    yield Case("large: brackets 1,000 deep", f"begin integer i; i := 1; outinteger(1, {'i * i + (' * 1000}i{')' * 1000}) end", "1001")
    labels = range(2000)
    yield Case("large: a switch of 2,000 labels",
               f"begin integer i; switch s := {', '.join(f'l{n}' for n in labels)}; goto s[1500];\n"
               + "".join(f"l{n}: i := i + 1;\n" for n in labels) + "outinteger(1, i) end", "501")


class RandomExpressions:
    """Integer expressions with side effects, built together with their values from left to right."""

    HEADING = """begin integer g; integer array a[0 : 3];
      integer procedure bump; bump := g := g + 1;
      integer procedure mix(x, y, z); value x, z; integer x, y, z; mix := x - z + y;
      procedure test(n, v); value v; integer n, v;
      begin integer r; r := 5; n := 0;
    """

    def __init__(self, seed: int) -> None:
        self.random, self.g = random.Random(seed), 0

    def untaken(self, depth: int) -> str:
        before = self.g
        text, _ = self.expression(depth)
        self.g = before
        return text

    def leaf(self) -> tuple[str, int]:
        choice = self.random.choice(["g", "n", "bump", "r", "v", "7", "a[g - g % 4 * 4]"])
        self.g += choice == "bump"
        return choice, {"r": 5, "v": 3, "7": 7, "a[g - g % 4 * 4]": self.g % 4 * 2}.get(choice, self.g)

    def expression(self, depth: int) -> tuple[str, int]:
        if depth == 0:
            return self.leaf()
        form = self.random.choice(["+", "-", "*", "if", "mix", "real"])
        (left, x), (right, y) = self.expression(depth - 1), self.expression(self.random.randrange(depth))
        if form == "if":
            taken, value = self.expression(depth - 1)
            arms = (taken, self.untaken(depth - 1))[::1 if x < y else -1]
            return f"(if {left} < {right} then {arms[0]} else {arms[1]})", value
        if form == "mix":
            named, z = self.expression(depth - 1)
            return f"mix({left}, {named}, {right})", x - y + z
        if form == "real":
            return f"entier({left} / 2 + {right})", x // 2 + y
        if form == "*":
            return f"({left} * sign({right}))", x * ((y > 0) - (y < 0))
        return f"({left} {form} {right})", x + y if form == "+" else x - y


def random_program(seed: int) -> Case:
    maker = RandomExpressions(seed)
    texts, values = zip(*(maker.expression(4) for _ in range(100)))
    body = "".join(f"outinteger(1, {text});\n" for text in texts)
    return Case(f"random: seed {seed}", f"{maker.HEADING}{body} end; for g := 1, 2, 3 do a[g] := 2 * g; test(g, 3) end",
                " ".join(map(str, values)))


def computed_cases() -> Iterator[Case]:
    yield from samples()
    yield from large_programs()
    yield from map(random_program, range(3))
