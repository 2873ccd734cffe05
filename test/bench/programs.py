"""One random program, spelt in PL/0, ALGOL 60 and C, line for line.

It is a row of procedures with local variables, assignments, conditions, loops and calls. It ends, never
overflows, and prints values that depend on every procedure, so that compilers can be compared by running it.
"""

import argparse
import random
from dataclasses import dataclass

LARGEST_VALUE = 1000
PROCEDURES_IN_A_CHAIN = 20
WORDS = """i j k n x y z lo hi sum top row col key len pos tmp left right count index limit total value1 width
    height offset result pivot weight current previous distance remainder accumulator""".split()


@dataclass(frozen=True)
class Spelling:
    """A format for each kind of line, and the signs that differ between the languages."""

    opening: str
    variables: str
    heading: str  # with the names of the procedure and of its variables
    main: str
    closing: str
    assign: str
    call: str
    write: str
    condition: str
    loop: str
    end: str
    comment: str
    signs: dict[str, str]


PL0 = Spelling(
    opening="(* A benchmark *)", variables="var {};", heading="procedure {};\n  var {};\nbegin", main="begin",
    closing="end.", assign="{} := {};", call="call {};", write="! {};", condition="if {} then begin",
    loop="while {} do begin", end="end;", comment="(* {} *)", signs={"!=": "#", "==": "="})
ALGOL = Spelling(
    opening="begin", variables="integer {};", heading="procedure {};\nbegin\n  integer {};", main="begin",
    closing="end end", assign="{} := {};", call="{};", write="outinteger(1, {});", condition="if {} then begin",
    loop="for idle := 0 while {} do begin", end="end;", comment="comment {};", signs={"/": "%", "==": "="})
C = Spelling(
    opening="int printf(const char *, ...);", variables="int {};", heading="void {}(void)\n{{\n  int {};",
    main="int main(void) {", closing="return 0; }", assign="{} = {};", call="{}();",
    write='printf("%d\\n", {});', condition="if ({}) {{", loop="while ({}) {{", end="}", comment="/* {} */",
    signs={})
SPELLINGS = {"pl0": PL0, "algol60": ALGOL, "c": C}


class Writer:
    def __init__(self, spelling: Spelling) -> None:
        self.spelling = spelling
        self.random = random.Random(1969)
        self.lines: list[str] = []
        self.globals = [word + "All" for word in WORDS]
        self.readable: list[str] = []

    def line(self, depth: int, form: str, *parts: str) -> None:
        self.lines += ("  " * depth + form.format(*parts) if parts else "  " * depth + form).split("\n")

    def join(self, left: str, sign: str, right: str) -> str:
        return f"{left} {self.spelling.signs.get(sign, sign)} {right}"

    # These give the text and a bound of its magnitude.
    def operand(self) -> tuple[str, int]:
        if self.random.random() < 0.75:
            return self.random.choice(self.readable), LARGEST_VALUE
        number = self.random.randint(1, self.random.choice((9, 99, 999)))
        return str(number), number

    def term(self) -> tuple[str, int]:
        text, bound = self.operand()
        if self.random.random() < 0.8:
            return text, bound
        factor = self.random.randint(2, 9)
        return self.join(text, "*", str(factor)), bound * factor

    def expression(self) -> tuple[str, int]:
        text, bound = self.term()
        for _ in range(self.random.choice((0, 0, 1, 1, 2))):
            right, right_bound = self.term()
            text, bound = self.join(text, self.random.choice("+-"), right), bound + right_bound
        return text, bound

    def assignment(self, depth: int, target: str) -> None:
        text, bound = self.expression()
        if bound > LARGEST_VALUE:
            text = self.join(f"({text})", "/", str(-(-bound // LARGEST_VALUE)))
        self.line(depth, self.spelling.assign, target, text)

    def statements(self, depth: int, counter: str | None) -> None:
        for _ in range(self.random.randint(4, 9) if depth == 1 else self.random.randint(1, 3)):
            choice = self.random.random()
            if choice < 0.2 and depth < 3:
                relation = self.random.choice(("<", "<=", ">", ">=", "==", "!="))
                self.line(depth, self.spelling.condition,
                          self.join(self.expression()[0], relation, self.operand()[0]))
                self.statements(depth + 1, counter)
                self.line(depth, self.spelling.end)
            elif choice < 0.3 and counter:
                self.line(depth, self.spelling.assign, counter, str(self.random.randint(2, 5)))
                self.line(depth, self.spelling.loop, self.join(counter, ">", "0"))
                self.statements(depth + 1, None)
                self.line(depth + 1, self.spelling.assign, counter, self.join(counter, "-", "1"))
                self.line(depth, self.spelling.end)
            else:
                self.assignment(depth, self.random.choice(self.readable))

    def procedure(self, name: str, callee: str | None) -> None:
        counter, *variables = self.random.sample(WORDS, self.random.randint(3, 6))
        self.line(0, self.spelling.comment, "Works out the " + " and the ".join(variables[:2]))
        self.line(0, self.spelling.heading, name, ", ".join([counter, *variables]))
        self.readable = self.random.sample(self.globals, 3)
        for variable in variables:
            self.assignment(1, variable)
            self.readable.append(variable)
        self.statements(1, counter)
        if callee:
            self.line(1, self.spelling.call, callee)
        self.line(0, self.spelling.end)

    def program(self, length: int) -> str:
        self.line(0, self.spelling.opening)
        self.line(0, self.spelling.variables, ", ".join(["idle", *self.globals]))
        chains: list[str] = []
        while len(self.lines) + 2 * len(chains) < length:
            name = None
            for link in range(PROCEDURES_IN_A_CHAIN):
                number = len(chains) * PROCEDURES_IN_A_CHAIN + link
                name, callee = f"{WORDS[number % len(WORDS)]}Step{number}", name
                self.procedure(name, callee)
            chains.append(str(name))
        self.line(0, self.spelling.main)
        for name in chains:
            self.line(1, self.spelling.call, name)
            self.line(1, self.spelling.write, " + ".join(self.random.sample(self.globals, 3)))
        self.line(0, self.spelling.closing)
        return "\n".join(self.lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("language", choices=SPELLINGS)
    parser.add_argument("lines", type=int)
    arguments = parser.parse_args()
    print(Writer(SPELLINGS[arguments.language]).program(arguments.lines), end="")


if __name__ == "__main__":
    main()
