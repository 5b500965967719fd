"""Unit tests of the library. The tests in Go cover it under fathom itself."""

from __future__ import annotations

import base64
import json
import math
import struct
import unittest
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import fathom


@dataclass(frozen=True)
class Digits:
    text: str


def model(**changes: Any) -> fathom._Model[Digits]:
    """Maximise a binary number of three digits."""
    functions: dict[str, Any] = {
        "root": lambda: Digits(""),
        "children": lambda s: [(digit, Digits(s.text + digit)) for digit in "01" if len(s.text) < 3],
        "bound": lambda s: int(s.text.ljust(3, "1"), 2),
        "value": lambda s: int(s.text, 2) if len(s.text) == 3 else None,
    }
    return fathom._Model(sign=1, name="digits", working=None, **(functions | changes))


def look_ahead(of: fathom._Model[Digits], budget: int = 99, cutoff: int | None = None) -> fathom._Batch[Digits]:
    return of.look_ahead(Digits(""), budget, cutoff, fathom._Output(print))


class LibraryTest(unittest.TestCase):
    def test_a_path_names_a_state(self) -> None:
        reply = model().answer({"ask": "children", "state": [1, 0]}, fathom._Output(print))
        assert isinstance(reply, dict)
        self.assertEqual(reply["children"][1], {"state": [1, 0, 1], "label": "1", "bound": 5, "value": 5})

    def test_a_look_ahead_takes_the_best_bound_and_prunes(self) -> None:
        batch = look_ahead(model())
        self.assertEqual((batch.expanded, batch.bounds), ([0, 2, 4], [3, 7, 5, 7, 6, 7]))
        self.assertEqual((batch.solutions, batch.values), ([5, 6], [6, 7]))
        self.assertEqual(look_ahead(model(), budget=2).expanded, [0, 2])
        self.assertEqual(look_ahead(model(), cutoff=7).expanded, [0])

    def test_a_failure_keeps_the_nodes_before_it(self) -> None:
        batch = look_ahead(model(bound=lambda s: 7 // (s.text != "01")))
        self.assertEqual((batch.failed, batch.expanded, batch.labels), (1, [0], ["0", "1"]))
        self.assertIn("ZeroDivisionError", str(batch.error))
        self.assertIn("Digits(text='01')", str(batch.error))
        self.assertNotIn("in look_ahead", str(batch.error))

    def test_wrong_results_are_named(self) -> None:
        cases: list[tuple[dict[str, Any], str]] = [
            ({"bound": lambda _: None}, "bound returned None"),
            ({"value": lambda _: "7"}, "value returned '7'"),
            ({"value": lambda _: False}, "value returned False"),
            ({"children": lambda _: None}, "children returned None"),
            ({"children": lambda _: [("a",)]}, "(label, state) pairs"),
            ({"children": lambda _: [(1, 2, 3)]}, "(label, state) pairs"),
        ]
        for changes, message in cases:
            self.assertIn(message, str(look_ahead(model(**changes)).error))

    def test_numbers_lose_nothing(self) -> None:
        exact = [Fraction(1, 3), Decimal("0.1"), 2**53 + 1, -math.inf]
        self.assertEqual(json.loads(fathom._column(exact)), ["1/3", "1/10", 2**53 + 1, "-inf"])
        self.assertEqual(json.loads(fathom._column([0.5, 2**53 + 1])), [0.5, 2**53 + 1])
        self.assertEqual(struct.unpack("<2d", base64.b64decode(json.loads(fathom._column([0.1, 3])))), (0.1, 3))

    def test_printed_text_goes_out_in_lines(self) -> None:
        sent: list[dict[str, Any]] = []
        output = fathom._Output(sent.append)
        print("a", 1, "\nb", end="", file=output)
        output.end_line()
        self.assertEqual(sent, [{"print": "a 1 "}, {"print": "b"}])
