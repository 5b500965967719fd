"""Compare a Python knapsack under fathom with the same functions in a plain Python loop.

    python3 tools/programbench/bench.py FATHOM [ROUNDS]

FATHOM is the binary. Each figure is the best of the rounds, in nodes expanded per second.
"""

from __future__ import annotations

import json
import random
import shlex
import subprocess
import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Iterator

sys.path.insert(0, str(Path(__file__).parents[2] / "internal/program/python"))
import fathom

NODES = 500_000  # for each thread
# Values that are strongly correlated with weights make the tree far too large to finish.
generator = random.Random(1)
WEIGHTS = sorted(generator.randint(1, 1000) for _ in range(200))
ITEMS = [(f"item {number}", weight, weight + 100) for number, weight in enumerate(WEIGHTS)]
State = tuple[int, int, int]


def root() -> State:
    return 0, sum(WEIGHTS) // 2, 0


def children(state: State) -> Iterator[tuple[str, State]]:
    decided, room, packed = state
    if decided < len(ITEMS):
        name, weight, worth = ITEMS[decided]
        if weight <= room:
            yield f"take {name}", (decided + 1, room - weight, packed + worth)
        yield f"leave {name}", (decided + 1, room, packed)


def bound(state: State) -> float:
    decided, room, packed = state
    for _, weight, worth in ITEMS[decided:]:
        if weight > room:
            return packed + worth * room / weight
        room, packed = room - weight, packed + worth
    return packed


def value(state: State) -> int | None:
    return state[2] if state[0] == len(ITEMS) else None


def plain_loop() -> float:
    """Search depth-first, best bound first, and return the nodes per second."""
    stack, best, nodes, began = [(bound(root()), root())], -1, 0, time.perf_counter()
    while stack and nodes < NODES:
        limit, state = stack.pop()
        if limit <= best:
            continue
        nodes += 1
        worth = value(state)
        if worth is not None and worth > best:
            best = worth
        kept = []
        for _, child in children(state):
            limit = bound(child)
            if limit > best:
                kept.append((limit, child))
        kept.sort()
        stack += kept
    return nodes / (time.perf_counter() - began)


def under_fathom(binary: str, nodes: int, *flags: str) -> float:
    program = shlex.join([sys.executable, __file__])
    command = [binary, "solve", "--json", "--quiet", "--node-limit", str(nodes), "--program", program, *flags]
    result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return float(result["nodes"] / result["seconds"])


def compare(binary: str, rounds: int = 3) -> None:
    rates = [
        (plain_loop(), under_fathom(binary, NODES, "-t1"), under_fathom(binary, 2 * NODES, "-t2"))
        for _ in range(rounds)
    ]
    plain, one, two = (max(column) for column in zip(*rates))
    print(f"plain loop   {plain:9.0f}")
    print(f"one thread   {one:9.0f}  {one / plain:.2f} of the plain loop")
    print(f"two threads  {two:9.0f}  {two / one:.2f} times one thread")
    print(f"best-first   {under_fathom(binary, NODES // 50, '-t1', '--strategy=best-first'):9.0f}  on one thread")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        compare(sys.argv[1], *map(int, sys.argv[2:]))
    else:
        fathom.maximise(root, children, bound, value)
