"""Random programs on nested lists and references, with the output of a model that copies every list it fetches."""

import random
from copy import deepcopy
from dataclasses import dataclass

Value = int | list["Value"]
NAMES, REFERENCES = ["a", "b", "c", "d"], ["p", "q"]
LARGEST = 300  # characters of a list


@dataclass
class Variable:
    text: str
    holder: list[Value]
    index: int

    @property
    def value(self) -> Value:
        return self.holder[self.index]


def written(value: Value) -> str:
    return f"({', '.join(map(written, value))})" if isinstance(value, list) else str(value)


class Program:
    def __init__(self, seed: int, length: int) -> None:
        self.random = random.Random(seed)
        frame: list[Value] = [[] for _ in NAMES]
        self.roots = {name: Variable(name, frame, index) for index, name in enumerate(NAMES)}
        self.roots |= {name: Variable(f"{name}.", frame, 0) for name in REFERENCES}
        self.output: list[str] = []
        head = [f"new {name}" for name in [*self.roots, "same"]] + ["same <- `formal x; x'"]
        head += [f"{name} <- ()" for name in NAMES] + [f"{name} <- @a" for name in REFERENCES]
        self.text = "begin " + ";\n".join(head + [self.statement() for _ in range(length)]) + " end"

    def variable(self) -> Variable:
        found = self.random.choice(list(self.roots.values()))
        while isinstance(found.value, list) and found.value and self.random.random() < 0.5:
            index = self.random.randrange(len(found.value))
            found = Variable(f"{found.text}[{index + 1}]", found.value, index)
        return found

    def expression(self, depth: int) -> tuple[str, Value]:
        kind = self.random.choice(["number", "variable", "variable", *["list", "tail", "join", "join", "call"] * depth])
        if kind == "number":
            number = self.random.randrange(1000)
            return str(number), number
        if kind == "variable":
            variable = self.variable()
            return variable.text, deepcopy(variable.value)
        (left_text, left), (right_text, right) = self.expression(depth - 1), self.expression(depth - 1)
        if kind == "call":
            return f"same({left_text})", left
        if kind == "tail" and isinstance(left, list) and left:
            return f"tail {left_text}", left[1:]
        if kind == "join" and isinstance(left, list):
            if isinstance(right, list):
                return f"[{left_text} & {right_text}]", left + right
            return f"[{left_text} & ({right_text})]", [*left, right]
        return f"({left_text}, {right_text})", [left, right]

    def statement(self) -> str:
        variable, chance = self.variable(), self.random.random()
        if chance < 0.1:
            return f"list {self.random.randrange(9000)}"  # brings on collections
        if chance < 0.2:
            name = self.random.choice(REFERENCES)
            self.roots[name] = Variable(f"{name}.", variable.holder, variable.index)
            return f"{name} <- @{variable.text}"
        text, value = self.expression(self.random.randrange(3))
        if chance < 0.4 or len(written(value)) > LARGEST:
            self.output.append(written(value))
            return f"out {text}"
        variable.holder[variable.index] = value
        if chance < 0.5:
            other = self.roots[self.random.choice(NAMES)]
            other.holder[other.index] = deepcopy(value)
            return f"{other.text} <- {variable.text} <- {text}"
        return f"{variable.text} <- {text}"
