"""Inputs that come in any size, and on which the cost of hae should grow no faster than the size does."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

# By name. The file INPUT, if there is one, is standard input.
Files = dict[str, str]
INPUT = "input.txt"


@dataclass(frozen=True)
class Shape:
    name: str
    files: Callable[[int], Files]
    arguments: tuple[str, ...]
    # The smaller of the two sizes. It is large enough for the start of the process to matter little.
    size: int
    # A command on what hae wrote. If there is one, it is measured in place of hae.
    then: tuple[str, ...] = ()
    # How many times larger the second size is, and by how much the cost may grow with it.
    factor: int = 8
    max_growth: int = 20


def listed(parts: Iterable[str]) -> str:
    return ", ".join(parts)


def conjuncts(n: int) -> Files:
    claims = " /\\ ".join(f"(exists y. y = x + {i})" for i in range(n))
    return {"a.hae": f"theorem t : forall x. {claims} := fun x => ({listed(f'(x + {i}, refl)' for i in range(n))});"}


def binders(n: int) -> Files:
    statement = "".join(f"exists y{i}. " for i in range(n)) + " /\\ ".join(f"y{i} = x + {i}" for i in range(n))
    proof = listed([*(f"x + {i}" for i in range(n)), *["refl"] * n])
    return {"a.hae": f"theorem t : forall x. {statement} := fun x => ({proof});"}


def calc(n: int) -> Files:
    steps = "x < x + 1 := by arith;" + "".join(f"\n_ < x + {i} := by arith;" for i in range(2, n + 1))
    return {"a.hae": f"theorem t : forall x. exists y. x < y := fun x => (x + {n}, calc {{ {steps} }});"}


def hypotheses(n: int) -> Files:
    variables, names = (listed(f"{stem}{i}" for i in range(n)) for stem in "xh")
    statement = f"forall {variables}. " + "".join(f"x{i} < 2 -> " for i in range(n)) + "exists y. y < 2"
    return {"a.hae": f"theorem t : {statement} := fun {variables}, {names} => (x0, h0);"}


def assumptions(n: int) -> Files:
    statement = "".join(f"(forall z. z <= z + {i}) -> " for i in range(n)) + "exists y. y <= y + 1"
    return {"a.hae": f"theorem t : forall x. {statement} := fun x, {listed(f'h{i}' for i in range(n))} => (x, h1(x));"}


def lemmas(n: int) -> Files:
    haves = "".join(f"have h{i} : x < x + {i + 1} := by arith;\n" for i in range(n))
    return {"a.hae": f"theorem t : forall x. exists y. x < y := fun x => {{\n{haves}(x + 1, h0) }};"}


def imports(n: int) -> Files:
    modules = {f"m{i}.hae": f"def d{i} := {i};\ntheorem t{i} : d{i} = {i} := refl;\n" for i in range(n)}
    uses = "".join(f"theorem u{i} : d{i} = {i} := t{i};\n" for i in range(n))
    return {"a.hae": "".join(f'import "{name}";\n' for name in modules) + uses, **modules}


def import_chain(n: int) -> Files:
    modules = {f"m{i}.hae": f'import "m{i + 1}.hae";\ndef d{i} := d{i + 1} + 1;\n' for i in range(n)}
    return {"a.hae": 'import "m0.hae";\n', f"m{n}.hae": f"def d{n} := 0;\n", **modules}


def challenges(n: int) -> Files:
    source = """param f(Nat): Nat;
    theorem below : forall n, x. f(x) <= n -> exists x. forall y. f(x) <= f(y) := strong_induction n, ih =>
      fun x, h => cases em(forall y. f(x) <= f(y)) {
        left(lowest) => (x, lowest),
        right(y, lower) => ih(f(y), by arith, y, by arith),
      };
    theorem t : exists x. forall y. f(x) <= f(y) := below(f(0), 0, by arith);"""
    return {"a.hae": source, INPUT: "".join(f"{i}\n" for i in range(n))}


def classical_lemmas(n: int) -> Files:
    statement = "forall c. Often(c) \\/ exists n. forall m. ~(n <= m /\\ f(m) = c)"
    step = "fun c => cases em(Often(c + 1)) {{ left(_) => l{}(c), right(_) => em(Often(c)) }}"
    proofs = ["fun c => em(Often(c))", *map(step.format, range(n))]
    chain = "".join(f"classical theorem l{i} : {statement} := {proof};\n" for i, proof in enumerate(proofs))
    source = f"""param f(Nat): Nat;
    pred Often(c) := forall n. exists m. n <= m /\\ f(m) = c;
    {chain}
    classical theorem t : exists m. f(m) = 0 \\/ f(m) != 0 := cases l{n}(0) {{
      left(often) => {{ have (m, _, zero) := often(0); (m, left(zero)) }},
      right(n, never) => (n, right(by arith [never(n)])),
    }};"""
    return {"a.hae": source}


def entries(n: int) -> Files:
    return {INPUT: "".join(f"def d{i} := {i};\ntheorem t{i} : d{i} = {i} := refl;\nd{i} + 1\n" for i in range(n))}


def table(n: int) -> Files:
    source = f"""param f(Nat): Nat;
    def total(n) := match n {{ 0 => 0, S(m) => total(m) + f(m % {n}) }};
    theorem t : exists y. y = total({100 * n}) := (total({100 * n}), refl);"""
    return {"a.hae": source, "f.csv": "x,f\n" + "".join(f"{i},{i * i % 1009}\n" for i in range(n))}


THEOREM = ("a.hae", "t")
DRAW = ("export", *THEOREM, "--to", "latex", "--max-latex-size", "1000000000")
EMIT = ("extract", *THEOREM, "--param", "f=@f.csv", "--default", "f=0", "--to")
SCHEME = ("chezscheme", "--program")

SHAPES = [
    Shape("normalize in conjuncts", conjuncts, ("normalize", *THEOREM, "1"), 2000),
    Shape("normalize in binders", binders, ("normalize", *THEOREM, "1"), 2000),
    Shape("normalize in assumptions", assumptions, ("normalize", *THEOREM, "1"), 2000),
    Shape("certify in a calc", calc, ("certify", *THEOREM), 1000),
    Shape("certify in conjuncts", conjuncts, ("certify", *THEOREM), 1000),
    Shape("certify in binders", binders, ("certify", *THEOREM), 1000),
    Shape("certify in hypotheses", hypotheses, ("certify", *THEOREM), 1000),
    Shape("Coq in hypotheses", hypotheses, ("export", "a.hae", "--to", "coq"), 2000),
    Shape("LaTeX in hypotheses", hypotheses, DRAW, 500),
    Shape("check in lemmas", lemmas, ("check", "a.hae"), 2000),
    Shape("check in imports", imports, ("check", "a.hae"), 1500),
    Shape("check in an import chain", import_chain, ("check", "a.hae"), 500),
    Shape("translate in lemmas", classical_lemmas, ("translate", *THEOREM), 1000, factor=10, max_growth=12),
    Shape("run in classical lemmas", classical_lemmas, ("run", *THEOREM, "--param", "f=fun x => x"), 500),
    Shape("play in challenges", challenges, ("play", *THEOREM, "--param", "f=fun x => x + 1"), 1000),
    Shape("play in refutations", challenges, ("play", *THEOREM, "--param", "f=fun x => 100000 - x"), 100),
    Shape("repl in entries", entries, ("repl",), 500),
    *(Shape(f"a table in {it}", table, (*EMIT, it), 2000) for it in ("haskell", "ocaml", "scheme", "rust")),
    Shape("a table's look-ups", table, (*EMIT, "scheme", "--main", "-o", "t.ss"), 3000, (*SCHEME, "t.ss")),
]
