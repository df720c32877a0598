#!/usr/bin/env python3
"""Measures how hae's time and memory grow, and what its library costs, after checking each answer.

A time is the median CPU time of the whole process, and is also given as a ratio to one start of coqc in the same run.

Each shape of growth.py is then run at two sizes, the second eight times the first. It fails if the time, the memory or
the output grows more than twentyfold: linear growth gives 8, and quadratic growth up to 64. A shape may set
other figures.
"""

from __future__ import annotations

import argparse
import json
import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from compare import DEFAULT_CASES, HAE_TIMEOUT, HERE, Command, Failure, Measurement, describe, measure, numbers, startup
from growth import INPUT, SHAPES, Shape

# A name, the arguments of hae, and the numbers of the answer, if it is one.
Job = tuple[str, tuple[str, ...], list[int] | None]


def fibonacci(n: int) -> int:
    this, following = 0, 1
    for _ in range(n):
        this, following = following, this + following
    return this


def jobs(folder: Path) -> Iterator[Job]:
    library = sorted((HERE.parent / "stdlib" / "std").glob("*.hae"))
    imports, uses = folder / "imports.hae", folder / "uses.hae"
    text = "".join(f"import std.{module.stem};\n" for module in library)
    imports.write_text(text)
    uses.write_text(f"{text}theorem large : exists p. 100 < p /\\ Prime(p) := exists_prime_gt(100);\n")
    yield "import the library", ("check", str(imports)), None
    yield "and use one theorem", ("check", str(uses)), None
    yield "check the library", ("check", *map(str, library)), None

    for n in (10**4, 10**5, 10**6):
        descent = ("run", "minimum.hae", "no_descent", "1", "--param", f"f=fun x => {n} - x")
        yield f"{n} backtracks", descent, [n]
    yield "divmod 10^8", ("run", "divmod.hae", "divmod", "10^8", "7"), list(divmod(10**8, 7))
    yield "fibonacci 10^5", ("run", "fibonacci.hae", "fibonacci", "10^5"), [fibonacci(10**5)]
    yield "eval fib(10^5)", ("eval", "fibonacci.hae", "fib(10^5)"), [fibonacci(10**5)]
    yield "recursion 10^7 deep", ("eval", "peano.hae", "plus(0, 10^7)"), [10**7]


def answer_of(output: str) -> list[int]:
    report = json.loads(output)
    values = [witness["value"] for witness in report["witnesses"]] if "witnesses" in report else [report["value"]]
    return [int(number) for number in numbers(" ".join(values))]


def at_size(hae: Path, shape: Shape, size: int, parent: Path) -> Measurement:
    folder, files = Path(tempfile.mkdtemp(dir=parent)), shape.files(size)
    for name, text in files.items():
        (folder / name).write_text(text)
    given = folder / INPUT if INPUT in files else Path(os.devnull)
    result = measure(Command((str(hae), *shape.arguments), folder, HAE_TIMEOUT, input=given))
    return measure(Command(shape.then, folder, HAE_TIMEOUT)) if shape.then else result


def grows_linearly(hae: Path, shape: Shape, folder: Path) -> bool:
    larger = shape.factor * shape.size
    try:
        small, large = (at_size(hae, shape, size, folder) for size in (shape.size, larger))
    except Failure as failure:
        print(f"{shape.name:26}FAILED: {failure}", flush=True)
        return False
    growth = {
        "time": large.seconds / small.seconds,
        "memory": large.peak_mb / small.peak_mb,
        "output": len(large.output) / max(len(small.output), 1),
    }
    is_linear = max(growth.values()) <= shape.max_growth
    sizes = f"{shape.size}: {small.seconds:.3f} s | {larger}: {large.seconds:.3f} s {large.peak_mb:.0f} MB"
    ratios = ", ".join(f"{name} x{ratio:.1f}" for name, ratio in growth.items())
    print(f"{shape.name:26}{sizes} | {ratios}{'' if is_linear else ' | FAILED: far from linear'}", flush=True)
    return is_linear


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--hae", metavar="PATH", type=Path, required=True, help="the hae binary")
    hae = parser.parse_args().hae.resolve()
    sys.set_int_max_str_digits(0)

    start = measure(next(startup()).peer)
    print(f"{'coqc starts':22}{describe(start)}")
    failed = False
    with tempfile.TemporaryDirectory() as folder:
        for name, arguments, expected in jobs(Path(folder)):
            try:
                result = measure(Command((str(hae), *arguments, "--json"), DEFAULT_CASES))
                if expected is not None and answer_of(result.output) != expected:
                    raise Failure("the answer is wrong")
                print(f"{name:22}{describe(result)} | ratio {result.seconds / start.seconds:.3g}", flush=True)
            except Failure as failure:
                print(f"{name:22}FAILED: {failure}", flush=True)
                failed = True
        for shape in SHAPES:
            failed |= not grows_linearly(hae, shape, Path(folder))
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
