#!/usr/bin/env python3
"""Run `fathom verify` on every submission and instance, and write one CSV.

A submission is a folder with a model.py, or a single .py file. It gets an instance's path as its argument.
SUBMISSIONS RUN WITH YOUR RIGHTS: see --wrap, and "Marking" in docs/own-model/python.md.
"""

from __future__ import annotations

import argparse
import csv
import json
import os
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

COLUMNS = [
    "submission", "instance", "verdict", "optimum", "expected", "depth_first_nodes", "best_first_nodes",
    "root_bound", "mean_gap", "seconds", "detail",
]  # fmt: skip
Row = dict[str, Any]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("submissions", type=Path, help="the folder of submissions")
    parser.add_argument("instances", type=Path, nargs="+", help="your own small instances")
    parser.add_argument("-o", "--output", type=Path, default=Path("marks.csv"), help="default: marks.csv")
    parser.add_argument("--time-limit", type=float, default=60, help="seconds for each run (default: 60)")
    parser.add_argument("--reference", type=Path, help="your own model, whose optimum a submission must match")
    parser.add_argument("--wrap", default="", help="a command that confines a submission; {dir} is its folder")
    parser.add_argument("--python", default=sys.executable, help="the interpreter for submissions")
    parser.add_argument("--fathom", default="fathom", help="the fathom command")
    options = parser.parse_args()
    for path in [options.submissions, *options.instances, options.reference]:
        if path and not path.exists():
            parser.error(f"{path} does not exist")
    if os.sep in options.fathom:
        options.fathom = os.path.abspath(options.fathom)
    return options


def verify(model: Path, instance: Path, options: argparse.Namespace) -> Row:
    """Return the columns that one run of fathom gives."""
    if not model.is_file():
        return {"verdict": "missing", "detail": f"there is no {model.name}"}
    folder = model.resolve().parent
    wrap = [word.replace("{dir}", str(folder)) for word in shlex.split(options.wrap)]
    program = shlex.join([*wrap, options.python, str(model.resolve()), str(instance.resolve())])
    limit = str(options.time_limit)
    command = [options.fathom, "verify", "--json", "--quiet", "--time-limit", limit, "--program", program]
    began = time.monotonic()
    try:  # killing fathom ends the submission too
        done = subprocess.run(command, cwd=folder, capture_output=True, timeout=options.time_limit, check=False)
        row = summarise(json.loads(done.stdout))
    except subprocess.TimeoutExpired:
        row = {"verdict": "timeout"}
    except json.JSONDecodeError:
        row = {"verdict": "failed", "detail": done.stderr.decode(errors="replace").strip()}
    return row | {"seconds": round(time.monotonic() - began, 2)}


def summarise(report: Row) -> Row:
    row = {key: report[key] for key in ("verdict", "optimum", "depth_first_nodes", "best_first_nodes")}
    row["detail"] = report["error"]
    if wrong := report["violation"]:
        node = ", ".join(wrong["path"]) or "the root"
        row["detail"] = f"the bound at {node} is {wrong['bound']}, but a solution has {wrong['solution']['value']}"
    if bounds := report["bounds"]:
        row["root_bound"], row["mean_gap"] = bounds[0]["root"], bounds[0]["mean_gap"]
    return row


def as_text(cell: object) -> object:
    """Keep a student's text on one line, and from being run as a spreadsheet's formula."""
    if not isinstance(cell, str):
        return cell
    text = " ".join(cell.split())
    return "'" + text if text.startswith(("=", "+", "-", "@")) else text


def expected_optima(options: argparse.Namespace) -> dict[Path, Any]:
    optima = {}
    for instance in options.instances if options.reference else []:
        row = verify(options.reference, instance, options)
        if row["verdict"] != "valid":
            sys.exit(f"the reference model's verdict on {instance} is {row['verdict']}: {row.get('detail') or ''}")
        optima[instance] = row["optimum"]
    return optima


def submissions(folder: Path) -> list[tuple[str, Path]]:
    """Return each submission's name and model."""
    entries = sorted(path for path in folder.iterdir() if not path.name.startswith((".", "__")))
    return [
        (path.name, path / "model.py") if path.is_dir() else (path.stem, path)
        for path in entries
        if path.is_dir() or (path.suffix == ".py" and path.name != "fathom.py")
    ]


def mark(options: argparse.Namespace) -> None:
    optima = expected_optima(options)
    with options.output.open("w", newline="", encoding="utf-8") as file:
        table = csv.DictWriter(file, COLUMNS)
        table.writeheader()
        for name, model in submissions(options.submissions):
            for instance in options.instances:
                row = verify(model, instance, options)
                row |= {"submission": name, "instance": instance.name, "expected": optima.get(instance)}
                if row["verdict"] == "valid" and optima and row["optimum"] != row["expected"]:
                    row["verdict"] = "wrong-optimum"
                table.writerow({key: as_text(cell) for key, cell in row.items()})
                file.flush()
                print(f"{name!r} on {instance.name}: {row['verdict']}", file=sys.stderr)


def main() -> None:
    options = parse_arguments()
    # The library is supplied for submissions that came without it.
    with tempfile.TemporaryDirectory() as library:
        subprocess.run([options.fathom, "new", "python", library], stdout=subprocess.DEVNULL, check=True)
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [library, os.environ.get("PYTHONPATH")]))
        mark(options)


if __name__ == "__main__":
    main()
