"""Small random RDDL models that mix every construct. Their numbers are exact in floating point."""

import random
from collections.abc import Callable

STATES = {"p(?o)": "bool", "q": "bool", "x": "real", "n": "int", "e": "gear"}
INTERMEDIATES = {"h": "bool", "g": "real", "w(?o)": "int"}
ACTIONS = {"a(?o)": "bool", "b": "bool", "k": "int", "m": "gear", "u": "real"}
ACTION_RANGES = {"k": "k >= -1 ^ k < 2;", "u": "u >= -1; u <= 2; u == -1 | u == 0.5 | u == 0;"}
CONSTANTS = {"LINK(?o)": "bool", "COST(?o)": "real", "SIZE": "int", "BEST(?o)": "gear"}
LITERALS = {
    "bool": ["true", "false"],
    "int": ["0", "1", "2", "3"],
    "real": ["0.5", "1.0", "1.5", "2.0", "0.25"],
    "gear": ["@low", "@mid", "@high"],
}
COMPARISONS = ["<", "<=", ">", ">=", "==", "~="]


class Writer:
    """Writes expressions over the fluents in `readable`."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.readable: dict[str, str] = {}
        self.scope: list[str] = []
        self.parameters = 0
        self.draws_left = 0

    def pick(self, *options: str) -> str:
        return self.random.choice(options)

    def atom(self, kind: str) -> str:
        kinds = {"real": ["real", "real", "int", "bool"], "int": ["int", "int", "bool"]}.get(kind, [kind])
        kind = self.random.choice(kinds)
        names = [name for name, of in self.readable.items() if of == kind and (self.scope or "?" not in name)]
        if not names or self.random.random() < 0.2:
            return self.pick(*LITERALS[kind])
        return self.pick(*names).replace("?o", self.pick(*self.scope or [""]))

    def expression(self, kind: str, depth: int) -> str:
        """Some brackets are left out, so that precedence decides what the text means."""
        if depth == 0 or self.random.random() < 0.1:
            return self.atom(kind)
        text = self.random.choice(self.forms(kind, lambda of: self.expression(of, depth - 1)))()
        return self.pick(f"({text})", f"({text})", f"[{text}]", f"({text})", f"({text})", f"({text})", text)

    def over_objects(self, name: str, body: Callable[[], str]) -> str:
        self.parameters += 1
        self.scope.append(f"?v{self.parameters}")
        text = f"{name}_{{{self.scope[-1]} : thing}} {body()}"
        self.scope.pop()
        return text

    def switch(self, value: Callable[[], str]) -> str:
        subject, label = self.atom("gear"), self.pick(*LITERALS["gear"])
        if subject.startswith("@"):
            return value()
        return f"switch ({subject}) {{ case {label} : {value()}, default : {value()} }}"

    def draw(self, random_form: Callable[[], str], kind: str) -> str:
        if self.draws_left < 2 ** len(self.scope):
            return self.atom(kind)
        self.draws_left -= 2 ** len(self.scope)
        return random_form()

    def forms(self, kind: str, part: Callable[[str], str]) -> list[Callable[[], str]]:
        pick = self.pick
        forms = [
            lambda: f"if ({part('bool')}) then {part(kind)} else {part(kind)}",
            lambda: self.switch(lambda: part(kind)),
        ]
        if kind == "bool":
            chance = lambda: pick("0.25", f"0.125 + 0.5 * ({part('bool')})", f"if ({part('bool')}) then 1.0 else 0.75")
            return forms + [
                lambda: f"{part('bool')} {pick('^', '&', '|', '=>', '<=>')} {part('bool')}",
                lambda: f"{part('bool')} {pick('^', '|', '=>', '<=>')} ~{part('bool')}",
                lambda: f"{part('real')} {pick(*COMPARISONS)} {part('real')}",
                lambda: f"{part('int')} {pick(*COMPARISONS)} {part('int')}",
                lambda: f"{part('gear')} {pick('==', '~=')} {part('gear')}",
                lambda: self.over_objects(pick("forall", "exists"), lambda: part("bool")),
                lambda: self.draw(lambda: f"Bernoulli({chance()})", kind),
                lambda: self.draw(lambda: f"Bernoulli({chance()})", kind),
            ]
        if kind == "gear":
            weights = lambda: pick(
                "Discrete(gear, @low : 0.25, @mid : 0.25, @high : 0.5)",
                f"UnnormDiscrete(gear, @high : 1, @low : 3 * ({part('bool')}), @mid : 0)",
            )
            return forms + [lambda: self.draw(weights, kind), lambda: self.atom(kind)]
        forms += [
            lambda: f"{part(kind)} {pick('+', '-')} {part(kind)}",
            lambda: f"-{part(kind)} {pick('+', '-')} {part(kind)}",
            lambda: f"{part(pick('bool', 'bool', 'int'))} * {part(kind)}",
            lambda: f"{pick('min', 'max')}[{part(kind)}, {part(kind)}]",
            lambda: f"abs[{part(kind)}]",
            lambda: self.over_objects(pick("sum", "sum", "min", "max"), lambda: part(kind)),
        ]
        if kind == "real":
            return forms + [lambda: f"{part('real')} / {pick('2', '4.0', '-2')}"]
        return forms + [
            lambda: f"{pick('sgn', 'floor', 'ceil', 'round')}[{part('real')}]",
            lambda: f"{pick('div', 'mod')}[{part('int')}, {pick('2', '-2', '4')}]",
            lambda: self.over_objects("prod", lambda: part("int")),
        ]


def model(seed: int) -> str:
    """A domain and its instance."""
    writer = Writer(seed)
    chance, pick = writer.random, writer.pick
    some = lambda fluents, count: dict(chance.sample(sorted(fluents.items()), count))
    states, actions = some(STATES, chance.randint(2, 4)), some(ACTIONS, chance.randint(1, 2))
    intermediates = some(INTERMEDIATES, chance.randint(0, 2))
    roles = {"non": CONSTANTS, "state": states, "action": actions, "interm": intermediates}
    declarations = [
        f"{name.replace('?o', 'thing')} : {{ {role}-fluent, {kind}"
        + ("" if role == "interm" else f", default = {pick(*LITERALS[kind])}")
        + " };"
        for role, fluents in roles.items()
        for name, kind in fluents.items()
    ]

    writer.readable = CONSTANTS | states
    termination = f"{writer.expression('bool', 1)} ^ {writer.expression('bool', 1)};" * (chance.random() < 0.3)
    writer.readable |= actions
    preconditions = [ACTION_RANGES.get(name, "") for name in actions]
    preconditions.append(f"{writer.expression('bool', 2)} | {writer.expression('bool', 1)};" * (chance.random() < 0.4))
    primed = {name.replace("(", "'(") if "(" in name else f"{name}'": kind for name, kind in states.items()}
    cpfs, writer.draws_left = [], 3
    for name, kind in (intermediates | primed).items():
        writer.scope = ["?o"] * ("?" in name)
        body = writer.expression(kind, chance.randint(1, 3))
        clipped = kind in ("int", "real") and chance.random() < 0.7
        cpfs.append(f"{name} = {f'max[-3, min[4, {body}]]' if clipped else body};")
        writer.readable[name] = kind
    writer.scope, writer.draws_left = [], writer.draws_left + 1
    chance.shuffle(cpfs)
    reward = " + ".join(f"{2**power} * ({writer.expression('real', 2)})" for power in range(3))

    lines = "\n        ".join
    return f"""domain mixed {{
    types {{ thing : object; gear : {{ @low, @mid, @high }}; }};
    pvariables {{
        {lines(declarations)}
    }};
    cpfs {{
        {lines(cpfs)}
    }};
    reward = {reward};
    action-preconditions {{ {" ".join(preconditions)} }};
    termination {{ {termination} }};
}}
non-fluents things {{
    domain = mixed;
    objects {{ thing : {{ t1, t2 }}; }};
    non-fluents {{ LINK(t1); ~LINK(t2); COST(t2) = -0.5; BEST(t1) = @mid; }};
}}
instance seed{seed} {{
    domain = mixed;
    non-fluents = things;
    {"init-state { p(t1); ~p(t2); };" * ("p(?o)" in states)}
    max-nondef-actions = {pick("1", "2", "pos-inf")};
    horizon = {pick("2", "3")};
    discount = {pick("1.0", "0.5")};
}}
"""
