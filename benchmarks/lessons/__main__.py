"""`python -m benchmarks.lessons [NUMBER ...]` runs lessons in full, on one core.

It prints each lesson's output, its processor time, and whether the run supports each conclusion
that the lesson draws. It exits 1 if one is not supported.
"""

import importlib
import sys
import time

import matplotlib.pyplot as plt
from threadpoolctl import threadpool_limits

from examples.instructors import lesson_code


def supported(number: int) -> bool:
    path, began = lesson_code.lesson_path(number), time.process_time()
    print(f"\n## {path.name}")
    with threadpool_limits(1):
        run = lesson_code.run(path)
    print(f"It took {time.process_time() - began:.0f} s.")
    claims = importlib.import_module(f"benchmarks.lessons.lesson_{number:02}").claims(run)
    for claim, holds in claims.items():
        print(f"{'holds' if holds else 'FAILS'}: {claim}", flush=True)
    return all(claims.values())


def draw_unseen() -> None:
    plt.gcf().canvas.draw()
    plt.close()


if __name__ == "__main__":
    plt.switch_backend("agg")
    plt.show = draw_unseen
    every = sorted(int(path.name[:2]) for path in lesson_code.EXAMPLES.glob("[0-9]*.py"))
    outcomes = [supported(number) for number in list(map(int, sys.argv[1:])) or every]
    sys.exit(not all(outcomes))
