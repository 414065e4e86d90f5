"""The rules by which PRISM accepts a file, which are stricter than Storm's and than our reader's.

They follow PRISM's public grammar and its semantic and type checks, for the part of the language that exports use.
"""

import re

_WORDS = """
    A C E F G I P R S U W X bool clock const ctmc double dtmc endinit endinvariant endmodule endobservables endrewards
    endsystem false filter formula func global init int invariant label mdp module nondeterministic observable
    observables pomdp popta prob probabilistic pta rate rewards stochastic system true
"""
KEYWORDS = {
    *_WORDS.split(),
    *(start + first + last for start in ("", "P", "R") for first in ("min", "max") for last in ("", "min", "max")),
}
TOKEN = re.compile(
    r"//[^\n]*|[ \t\r\n]+|([0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?|[A-Za-z_][A-Za-z_0-9]*'?"
    r"|<=>|=>|->|<-|<<|>>|\[\[|\]\]|\.\.|[<>!]=|.)"
)
LEVELS = (("|",), ("&",), ("!",), ("=", "!="), ("<", "<=", ">", ">="), ("+", "-"), ("*", "/"))
ARGUMENTS = {"floor": 1, "ceil": 1, "pow": 2, "mod": 2, "log": 2}
NUMBERS = ("int", "double")


class RejectedError(Exception):
    pass


def require(condition, rule):
    if not condition:
        raise RejectedError(rule)


def check(model, properties=""):
    """Raises `RejectedError` with the first rule that the texts break."""
    reader = _Reader()
    reader.model(model)
    reader.properties(properties)


class _Reader:
    def __init__(self):
        self.tokens, self.types, self.declared, self.kind = [], {}, set(), ""

    def load(self, text):
        self.tokens = ["", *reversed([token for token in TOKEN.findall(text) if token])]

    def take(self, *texts):
        return self.tokens.pop() if self.tokens[-1] in texts else ""

    def expect(self, *texts):
        for text in texts:
            require(self.take(text), f"syntax: {text} is needed at {self.tokens[-1]}")

    def identifier(self):
        name = self.tokens.pop()
        require(re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII) and name not in KEYWORDS, f"no identifier: {name}")
        return name

    def quoted(self):
        self.expect('"')
        name = self.identifier()
        self.expect('"')
        return name

    def declare(self, space, name):
        require((space, name) not in self.declared, f"declared twice: {name}")
        self.declared.add((space, name))
        return name

    def model(self, text):
        # A command may read a variable or formula that is declared further down. Exported formulas are conditions.
        code = re.sub(r"//.*", "", text)
        for name, kind in re.findall(r"(\w+) *: *(bool\b|\[)", code):
            self.types[name] = "bool" if kind == "bool" else "int"
        self.types |= dict.fromkeys(re.findall(r"\bformula (\w+)", code), "bool")
        self.load(text)
        self.kind = self.take("ctmc", "dtmc", "mdp")
        while self.tokens[-1]:
            if self.take("const"):
                self.constant()
            elif self.take("module"):
                self.module()
            elif self.take("rewards"):
                self.declare("rewards", self.quoted())
                while not self.take("endrewards"):
                    self.typed("bool", then=":")
                    self.typed(*NUMBERS, then=";")
            else:
                if self.take("formula"):
                    self.declare("value", self.identifier())
                else:
                    self.expect("label")
                    require(self.declare("label", self.quoted()) != "deadlock", "a built-in label")
                self.expect("=")
                self.typed("bool", then=";")
        require(any(space == "module" for space, _ in self.declared), "no module")

    def constant(self):
        kind = self.take("int", "double", "bool") or "int"
        self.types[self.declare("value", self.identifier())] = kind
        if self.take("="):
            self.typed(*(NUMBERS if kind == "double" else [kind]))
        self.expect(";")

    def whole(self):
        sign = -1 if self.take("-") else 1
        text = self.tokens[-1]
        self.typed("int")
        return sign * int(text)

    def module(self):
        self.declare("module", self.identifier())
        variables = set()
        while self.tokens[-1] not in ("[", "endmodule"):
            name = self.declare("value", self.identifier())
            variables.add(name)
            self.expect(":")
            if not self.take("bool"):
                self.expect("[")
                lower = self.whole()
                self.expect("..")
                require(lower < self.whole(), f"a range of less than two values: {name}")
                self.expect("]")
            self.expect("init")
            self.typed(self.types[name], then=";")
        while not self.take("endmodule"):
            self.expect("[")
            if self.tokens[-1] != "]":
                self.identifier()
            self.expect("]")
            self.typed("bool", then="->")
            self.update(variables)
            while self.take("+"):
                self.update(variables)
            self.expect(";")

    def update(self, variables):
        self.typed(*NUMBERS, then=":")
        if self.take("true"):
            return
        assigned = set()
        while not assigned or self.take("&"):
            self.expect("(")
            name = self.tokens.pop()
            require(name.endswith("'") and name[:-1] in variables - assigned, f"cannot be assigned here: {name}")
            assigned.add(name[:-1])
            self.expect("=")
            self.typed(self.types[name[:-1]], then=")")

    def properties(self, text):
        self.load(text)
        while self.tokens[-1]:
            if self.take("const"):
                self.constant()
                continue
            operator = self.take("P", "Pmin", "Pmax", "S", "R")
            if operator == "R":
                self.expect("{")
                require(("rewards", self.quoted()) in self.declared, "unknown rewards")
                self.expect("}")
            if self.take("<="):
                require(0 <= float(self.tokens.pop()) <= 1, "a threshold that is no probability")
            else:
                self.expect("=", "?")
                require(self.kind != "mdp" or operator in ("Pmin", "Pmax"), "an MDP needs min or max")
            self.expect("[")
            if operator != "S":
                self.expect("F")
                if self.take("<="):
                    require(self.atom() in (NUMBERS if self.kind == "ctmc" else ["int"]), "type of a time bound")
            self.take("!")
            require(("label", self.quoted()) in self.declared, "unknown label")
            self.expect("]", ";")

    def typed(self, *kinds, then=""):
        require(self.expression() in kinds, f"type: {kinds} is needed before {self.tokens[-1]}")
        if then:
            self.expect(then)

    def expression(self):
        test = self.level(0)
        if not self.take("?"):
            return test
        then = self.level(0)
        self.expect(":")
        otherwise = self.expression()
        require(test == "bool" and (then == "bool") == (otherwise == "bool"), "types of ? :")
        return then if then == otherwise else "double"

    def level(self, number):
        if number == len(LEVELS):
            return self.atom()
        if LEVELS[number] == ("!",) and self.take("!"):
            require(self.level(number) == "bool", "type of !")
            return "bool"
        left = self.level(number + 1)
        while sign := self.take(*LEVELS[number]):
            kinds = {left, self.level(number + 1)}
            is_logical = sign in "&|" or (sign in ("=", "!=") and "bool" in kinds)
            require(kinds <= ({"bool"} if is_logical else {*NUMBERS}), f"types of {sign}")
            number_kind = "int" if kinds == {"int"} and sign != "/" else "double"
            left = number_kind if sign in "+-*/" else "bool"
        return left

    def atom(self):
        if self.take("-"):
            kind = self.atom()
            require(kind in NUMBERS, "type of -")
            return kind
        if self.take("("):
            kind = self.expression()
            self.expect(")")
            return kind
        if self.take("true", "false"):
            return "bool"
        if re.match(r"\.?[0-9]", self.tokens[-1]):
            text = self.tokens.pop()
            require(not text.isdigit() or int(text) < 2**31, f"an integer beyond 32 bits: {text}")
            return "int" if text.isdigit() else "double"
        name = self.take("min", "max") or self.identifier()
        if not self.take("("):
            require(name in self.types, f"unknown name: {name}")
            return self.types[name]
        kinds = [self.expression()]
        while self.take(","):
            kinds.append(self.expression())
        self.expect(")")
        count = max(2, len(kinds)) if name in ("min", "max") else ARGUMENTS.get(name)
        require(len(kinds) == count and "bool" not in kinds, f"arguments of {name}")
        return "int" if name in ("floor", "ceil") or (name != "log" and "double" not in kinds) else "double"
