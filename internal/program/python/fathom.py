"""Write a branch-and-bound model in Python, and let fathom search it. Needs Python 3.9 or later.

Write four functions, and pass them to `maximise` or `minimise`:

    root()           the state in which nothing is decided
    children(state)  a (label, state) pair for each way to make the next decision
    bound(state)     a value that no solution beats, at this state or under it
    value(state)     its value if it is a solution, and otherwise None

A state is any object, such as a tuple or a dataclass. The functions must not change a state, and
must give the same answer each time. Numbers may be int, float, Fraction or Decimal.

Then run:  fathom --program 'python3 model.py'

You need not read or change the rest of this file.
"""

from __future__ import annotations

import binascii
import hashlib
import io
import json
import math
import numbers
import os
import signal
import struct
import sys
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, Generic, TypeVar

if TYPE_CHECKING:
    from decimal import Decimal
    from fractions import Fraction

    Number = float | Fraction | Decimal

__all__ = ["maximise", "minimise"]

S = TypeVar("S")
_Json = dict[str, Any]

_MAX_CHILDREN = 100_000  # of one state; fathom's own limit
_TOO_MANY = f"a state has more than {_MAX_CHILDREN} children, which is the limit"
_MAX_BATCH = 20_000  # children in one look-ahead
_MAX_CACHED = 50_000  # states
_json_encoder = json.JSONEncoder(separators=(",", ":"), check_circular=False)


def maximise(
    root: Callable[[], S],
    children: Callable[[S], Iterable[tuple[str, S]]],
    bound: Callable[[S], Number],
    value: Callable[[S], Number | None],
    *,
    name: str = "model",
    working: Callable[[S], Iterable[tuple[str, Number | None]]] | None = None,
) -> None:
    """Let fathom search for the solution of greatest value. `bound` is an upper bound.

    `working` may list the (text, number) terms that add up to a state's bound, for the Tree view.
    """
    _serve(_Model(1, root, children, bound, value, name, working))


def minimise(
    root: Callable[[], S],
    children: Callable[[S], Iterable[tuple[str, S]]],
    bound: Callable[[S], Number],
    value: Callable[[S], Number | None],
    *,
    name: str = "model",
    working: Callable[[S], Iterable[tuple[str, Number | None]]] | None = None,
) -> None:
    """Let fathom search for the solution of least value. `bound` is a lower bound.

    `working` may list the (text, number) terms that add up to a state's bound, for the Tree view.
    """
    _serve(_Model(-1, root, children, bound, value, name, working))


class _MisuseError(Exception):
    """One of the model's functions returned the wrong kind of thing."""


class _Output(io.TextIOBase):
    """Stands in for sys.stdout, and sends each printed line to fathom."""

    __slots__ = ("line", "muted", "send", "used")  # the look-ahead reads `used` at every node

    def __init__(self, send: Callable[[_Json], None]) -> None:
        self.send = send
        self.line = ""
        self.muted = False
        self.used = False

    def write(self, text: str) -> int:
        if not self.muted:
            self.used = True
            *lines, self.line = (self.line + text).split("\n")
            for line in lines:
                self.send({"print": line})
            if len(self.line) > io.DEFAULT_BUFFER_SIZE:
                self.end_line()
        return len(text)

    def end_line(self) -> None:
        if self.line:
            self.send({"print": self.line})
            self.line = ""


class _Connection:
    """Takes over stdin and stdout, so that nothing that the model reads or writes can break the protocol."""

    def __init__(self) -> None:
        self.requests = os.fdopen(os.dup(0), "rb")
        self.replies = os.fdopen(os.dup(1), "wb")
        with open(os.devnull, "rb") as nothing:
            os.dup2(nothing.fileno(), 0)
        os.dup2(2, 1)
        sys.stdout.flush()
        sys.stdout = self.output = _Output(self.send)

    def send(self, message: _Json | bytes) -> None:
        """Write a message, which may be encoded already."""
        self.replies.write((message if isinstance(message, bytes) else _encode(message)) + b"\n")
        self.replies.flush()


class _Batch(Generic[S]):
    """Expanded nodes, as columns. The first has the number 0, and its descendants count from 1."""

    def __init__(self) -> None:
        self.expanded: list[int] = []
        self.ends: list[int] = []  # the number of each one's last child
        self.labels: list[str] = []
        self.bounds: list[Any] = []
        self.solutions: list[int] = []
        self.values: list[Any] = []
        self.error: str | None = None
        self.failed = 0

    def fail(self, node: int, error: str) -> None:
        """Record an error, and drop what there is of the node's children."""
        self.failed, self.error = node, error
        del self.expanded[len(self.ends) :]  # an interrupt can come between the two
        total = self.ends[-1] if self.ends else 0
        kept = sum(solution <= total for solution in self.solutions)
        del self.labels[total:], self.bounds[total:], self.solutions[kept:], self.values[kept:]

    def packed(self) -> bytes:
        """Return the reply. Module json would take longer over these columns than packing them does."""
        try:
            labels = "\n".join(self.labels)
        except TypeError:
            raise _MisuseError("children gave a label that is not a str") from None
        if labels.count("\n") >= len(self.labels):
            labels = "\n".join(label.replace("\n", " ") for label in self.labels)
        columns = {
            b"expanded": _pack("i", self.expanded),
            b"ends": _pack("i", self.ends),
            b"labels": _base64(labels.encode(errors="replace")),
            b"solutions": _pack("i", self.solutions),
            b"bounds": _column(self.bounds),
            b"values": _column(self.values),
            b"error": _encode(self.error),
            b"failed": _encode(self.failed),
        }
        return b'{"ahead":{%b}}' % b",".join(b'"%b":%b' % column for column in columns.items())


class _Cached(Generic[S]):
    """A state, and its children once a path has passed through it."""

    __slots__ = ("children", "state")

    def __init__(self, state: S) -> None:
        self.state = state
        self.children: list[_Cached[S]] | None = None


class _Model(Generic[S]):
    """Answers requests. fathom knows a state only as its path: the index of each child from the root."""

    def __init__(
        self,
        sign: int,
        root: Callable[[], S],
        children: Callable[[S], Iterable[tuple[str, S]]],
        bound: Callable[[S], Any],
        value: Callable[[S], Any],
        name: str,
        working: Callable[[S], Iterable[tuple[str, Any]]] | None,
    ) -> None:
        self.sign, self.name = sign, name
        self.root, self.children, self.bound, self.value, self.working = root, children, bound, value, working
        self.cache: _Cached[S] | None = None
        self.cached = 0

    def answer(self, request: _Json, output: _Output) -> _Json | bytes:
        working = bool(request.get("working"))
        if request["ask"] == "root":
            node = self.describe([], "", self.root(), working)
            sense = "max" if self.sign > 0 else "min"
            return {"name": self.name, "sense": sense, "node": node, "version": _version(), "lookahead": True}
        path = request["state"]
        output.muted = True  # these states have printed before
        try:
            state = self.follow(path)
        finally:
            output.muted = output.used = False
        if "ahead" in request:
            return self.look_ahead(state, request["ahead"], request.get("cutoff"), output).packed()
        return {"children": self.expand(path, state, working)}

    def expand(self, path: list[int], state: S, working: bool) -> list[_Json]:
        nodes: list[_Json] = []
        try:
            for pair in _iterable(self.children(state)):
                label, child = _checked_pair(pair, len(nodes))
                nodes.append(self.describe([*path, len(nodes)], label, child, working))
        except _ReportedError:
            raise
        except BaseException as error:
            raise _ReportedError(_report(error, state)) from None
        return nodes

    def describe(self, path: list[int], label: str, state: S, working: bool) -> _Json:
        try:
            bound, value = _checked_number("bound", self.bound(state)), self.value(state)
            node: _Json = {"state": path, "label": label.replace("\n", " "), "bound": _number(bound)}
            if value is not None:
                node["value"] = _number(_checked_number("value", value))
            if working and self.working:
                node["working"] = [
                    {"text": str(text), "value": None if term is None else _number(term)}
                    for text, term in self.working(state)
                ]
        except BaseException as error:
            raise _ReportedError(_report(error, state, label)) from None
        return node

    def follow(self, path: list[int]) -> S:
        """Return the state at the end of a path."""
        if self.cache is None or self.cached > _MAX_CACHED:
            self.cache, self.cached = _Cached(self.root()), 0
        node = self.cache
        for index in path:
            if node.children is None:
                node.children = [_Cached(child) for _, child in self.children(node.state)]
                self.cached += len(node.children)
            if index >= len(node.children):
                raise _MisuseError(f"the children of {node.state!r} differ between two calls: there are fewer now")
            node = node.children[index]
        return node.state

    def look_ahead(self, state: S, budget: int, cutoff: Any, output: _Output) -> _Batch[S]:
        """Expand up to `budget` nodes, in the order of fathom's depth-first search.

        This is the hot loop, so it leaves most checks to `expand`. A cost is a number that is negated
        if it is maximised, so that less is always better.
        """
        children, bound, value, negate = self.children, self.bound, self.value, self.sign > 0
        batch: _Batch[S] = _Batch()
        expanded, ends, labels, bounds = batch.expanded, batch.ends, batch.labels, batch.bounds
        cutoff = math.inf if cutoff is None else float(-cutoff if negate else cutoff)
        stack: list[tuple[Any, int, S]] = []
        kept: list[tuple[Any, int, S]] = []  # the node's other children that beat the cutoff
        costs: dict[int, Any] = {}  # of the solutions, by number
        number, last, label, child = 0, 0, "", state
        try:
            for _ in range(budget):
                first = None
                for label, child in children(state):
                    labels.append(label)
                    last += 1
                    limit = bound(child)
                    worth = value(child)
                    if worth is not None:
                        batch.values.append(_checked_number("value", worth))
                        batch.solutions.append(last)
                        costs[last] = -worth if negate else worth
                    cost = -limit if negate else limit
                    if cost < cutoff:
                        if first is None:
                            first = cost, last, child
                        else:
                            kept.append((cost, last, child))
                            if len(kept) >= _MAX_CHILDREN:
                                raise _MisuseError(_TOO_MANY)
                    bounds.append(limit)
                expanded.append(number)
                ends.append(last)
                # A print should appear when the search is at its node, so it ends the look-ahead.
                if output.used or last > _MAX_BATCH:
                    break
                if first is not None:
                    if not kept and first[1] not in costs:  # a single child needs no sorting and no stack
                        _, number, state = first
                        continue
                    kept.append(first)
                    kept.sort(reverse=True)
                    stack += kept
                    kept.clear()
                while stack:
                    cost, number, state = stack.pop()
                    if costs and number in costs:
                        cutoff = min(cutoff, costs.pop(number))
                    if cost < cutoff:
                        break
                else:
                    break
        except BaseException as error:
            if not _model_frames(error) and isinstance(error, Exception):
                self.diagnose(batch, number, state, error)  # the model returned something wrong
            elif len(labels) > len(bounds):
                batch.fail(number, _report(error, child, label))
            else:
                batch.fail(number, _report(error, state))
        return batch

    def diagnose(self, batch: _Batch[S], node: int, state: S, error: BaseException) -> None:
        try:
            self.expand([], state, working=False)
        except _ReportedError as reported:
            batch.fail(node, str(reported))
        else:
            batch.fail(node, _report(error, state))


class _ReportedError(Exception):
    """Holds the finished report of a failure."""


def _iterable(children: Any) -> Any:
    if children is None:
        raise _MisuseError("children returned None; return [] for a state that has none")
    return children


def _checked_pair(pair: Any, count: int) -> tuple[str, Any]:
    if not (isinstance(pair, (tuple, list)) and len(pair) == 2 and isinstance(pair[0], str)):
        raise _MisuseError(f'children must give (label, state) pairs, such as ("take map", state), not {pair!r:.200}')
    if count >= _MAX_CHILDREN:
        raise _MisuseError(_TOO_MANY)
    return pair[0], pair[1]


def _checked_number(function: str, number: Any) -> Any:
    if number.__class__ is int:
        return number
    if not isinstance(number, (float, numbers.Number)) or isinstance(number, (bool, complex)):
        raise _MisuseError(f"{function} returned {number!r:.200}, which is not a number")
    return number


def _number(number: Any) -> float | str:
    """Return a number as the protocol writes it, without loss."""
    if isinstance(number, (int, numbers.Integral)):
        return int(number)
    if isinstance(number, numbers.Rational):
        return f"{number.numerator}/{number.denominator}"
    if not math.isfinite(number):
        return str(float(number))
    return number if isinstance(number, float) else "{}/{}".format(*number.as_integer_ratio())


def _encode(message: object) -> bytes:
    return _json_encoder.encode(message).encode()


def _pack(code: str, items: list[Any]) -> bytes:
    return _base64(struct.Struct(f"<{len(items)}{code}").pack(*items))


def _base64(data: bytes) -> bytes:
    """Return a JSON string."""
    return b'"%b"' % binascii.b2a_base64(data, newline=False)


def _column(items: list[Any]) -> bytes:
    """Pack numbers as floats if that loses nothing, since writing a float as text is slow."""
    kinds = set(map(type, items))
    if kinds <= {float} or (kinds <= {int, float} and math.hypot(*items) < 2**53):
        return _pack("d", items)
    return _encode([_number(item) for item in items])


def _model_frames(error: BaseException) -> list[Any]:
    """Return the model's part of a traceback."""
    import traceback  # only now, as it would slow down every start

    return [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename != __file__]


def _report(error: BaseException, state: object = None, label: str = "") -> str:
    """Return the traceback of a failure, and the state that the failing function was given."""
    import traceback

    frames = _model_frames(error)
    lines = ["Traceback (most recent call last):\n", *traceback.format_list(frames)] if frames else []
    if isinstance(error, _MisuseError):
        lines.append(f"{error}\n")
    elif not isinstance(error, KeyboardInterrupt):  # which is how fathom asks where a model hangs
        lines += traceback.format_exception_only(type(error), error)
    if state is not None:
        lines.append(f"The state{f' of the child {label!r}' if label else ''} was {state!r:.500}")
    return "".join(lines)


_opened: set[str] = set()


def _note_open(event: str, args: tuple[Any, ...]) -> None:
    if event == "open" and isinstance(args[0], (str, os.PathLike)) and not args[2] & (os.O_WRONLY | os.O_RDWR):
        _opened.add(os.fsdecode(args[0]))


def _version() -> str:
    """Hash the model's modules and the data that it has read, so that fathom notices a change."""
    modules = {getattr(module, "__file__", None) for module in list(sys.modules.values())}
    paths = {os.path.abspath(path) for path in modules | _opened if isinstance(path, str)}
    own = (os.path.join(os.getcwd(), ""), os.path.join(os.path.abspath(sys.path[0]), ""))
    installed = os.path.dirname(os.__file__)
    digests = []
    for path in paths:
        foreign = path.startswith(installed) or "-packages" in path or path.endswith(".pyc")
        if path.startswith(own) and not foreign and os.path.isfile(path):
            with open(path, "rb") as file:
                digests.append(hashlib.sha256(file.read()).digest())
    return hashlib.sha256(b"".join(sorted(digests))).hexdigest()


def _serve(model: _Model[S]) -> None:
    if _connection is None and sys.stdin.isatty():
        command = " ".join(["py" if os.name == "nt" else "python3", *sys.argv])
        sys.exit(f'This is a model for fathom. Run: fathom --program "{command}"')
    connection = _connection or _Connection()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for line in connection.requests:
        try:
            reply = model.answer(json.loads(line), connection.output)
        except _ReportedError as error:
            reply = {"error": str(error)}
        except BaseException as error:
            reply = {"error": _report(error)}
        connection.output.end_line()
        connection.send(reply)


sys.addaudithook(_note_open)
# Under fathom the streams are taken over on import, since a model may print while it reads its data.
_connection = _Connection() if os.environ.pop("FATHOM_PROTOCOL", None) else None
