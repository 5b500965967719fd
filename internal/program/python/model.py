"""Pack the most valuable knapsack. Run: fathom --program 'python3 model.py'"""

import csv
import sys
from collections.abc import Iterator
from pathlib import Path

import fathom

path = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).with_name("items.csv")
title, _, *rows = path.read_text(encoding="utf-8-sig").strip().splitlines()
CAPACITY = int(title.removeprefix("capacity:"))
ITEMS = [(name, int(weight), int(worth)) for name, weight, worth in csv.reader(rows)]
ITEMS.sort(key=lambda item: item[2] / item[1], reverse=True)  # best value per weight first

State = tuple[int, int, int]  # the items decided, the room left, and the value packed


def root() -> State:
    return 0, CAPACITY, 0


def children(state: State) -> Iterator[tuple[str, State]]:
    """Yield a label and a state for each way to make the next decision."""
    decided, room, packed = state
    if decided < len(ITEMS):
        name, weight, worth = ITEMS[decided]
        if weight <= room:
            yield f"take {name}", (decided + 1, room - weight, packed + worth)
        yield f"leave {name}", (decided + 1, room, packed)


def bound(state: State) -> float:
    """Return a value that no solution under this state can beat. This one is weak: improve it."""
    decided, _room, packed = state
    return packed + sum(worth for _, _, worth in ITEMS[decided:])


def value(state: State) -> "int | None":
    """Return the state's value if it is a solution, and otherwise None."""
    decided, _room, packed = state
    return packed if decided == len(ITEMS) else None


if __name__ == "__main__":
    fathom.maximise(root, children, bound, value, name="hike")
