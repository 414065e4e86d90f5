"""Random PRISM models whose modules synchronise, read each other's variables and earn rewards."""

import random


def random_prism(seed, kind):
    rng = random.Random(seed)
    names = "xyz"[: rng.randint(2, 3)]

    def test():
        name, other = rng.choice(names), rng.choice(names)
        return rng.choice([f"{name}<2", f"{name}>0", f"{name}!=1", f"{name}<={other}", f"{name}+{other}<4", "true"])

    def update(name):
        other = rng.choice(names)
        return f"({name}'={rng.choice([0, 1, 2, f'min({name}+1,2)', f'max({name}-1,0)', other, f'mod({other}+1,3)'])})"

    def weights():
        if kind == "ctmc":
            return [rng.choice(["0.5", "2", "0.1", f"{rng.choice(names)}+1"]) for _ in range(rng.randint(1, 2))]
        return rng.choice([["1"], ["0.25", "0.75"], ["0.5", "0.125", "0.375"], ["(x+1)/4", "1-(x+1)/4"]])

    lines, actions = [kind], []
    for name in names:
        lines += [f"module m{name}", f"{name} : [0..2] init {rng.randint(0, 1)};"]
        for _ in range(rng.randint(2, 6)):
            actions.append(rng.choice(["", "", "a", "b"]))
            updates = " + ".join(f"{weight} : {update(name)}" for weight in weights())
            lines.append(f"[{actions[-1]}] {test()} & {test()} -> {updates};")
        lines.append("endmodule")
    lines += ['label "goal" = x=2 & y>0;', f'label "safe" = {test()} | {test()};']
    lines += ['rewards "state"', f"{test()} : x+0.5;", "endrewards"]
    lines += ['rewards "mixed"', f"{test()} : y;", f"[{rng.choice(actions)}] {test()} : 2;", "endrewards"]
    return "\n".join(lines)
