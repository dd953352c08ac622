"""Runs the benchmark and prints its tables as Markdown."""

import argparse
import json
import tempfile
from pathlib import Path

import attrs

from tests.benchmarks import speeds
from tests.benchmarks.cases import QUICK, SECONDS, all_cases
from tests.benchmarks.outcomes import Contender, Outcome, summary, table_head, table_row
from tests.support.shared import ROOT, SHARED


def contend(case, who, seeds=1):
    arguments = f"-m tests.benchmarks.contender {case.table} {case.index} {who} {seeds}"
    _, megabytes, output = speeds.launch(arguments.split(), cwd=ROOT)
    if not output:
        raise SystemExit(f"this failed; run it to see why: python {arguments}")
    return Contender(json.loads(output), megabytes)


def run_speeds(options):
    print("| What | Measured |\n| --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        for measure in speeds.QUICK if options.quick else speeds.ALL:
            for what, figure in measure(Path(folder)):
                print(f"| {what} | {figure} |", flush=True)


def run_table(table, options):
    print(table_head())
    outcomes = []
    for case in all_cases([table], options.quick):
        ours = contend(case, "ours", options.seeds)
        others = [Contender() if options.alone else contend(case, who) for who in ("paper", "peer")]
        outcomes.append(outcome := Outcome(case, ours, *others))
        print(table_row(outcome), flush=True)
        if options.records:
            with options.records.open("a") as stream:
                print(json.dumps({"name": case.name, **attrs.asdict(outcome)}), file=stream)
    print("", *summary(outcomes), sep="\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", help=f"any of speed, {', '.join(SECONDS)}; default: all"
    )
    parser.add_argument("--quick", action="store_true", help="a few rows, in under five minutes")
    parser.add_argument("--alone", action="store_true", help="without CP-SAT and the paper")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument(
        "--records", type=Path, help="append every run, with the time to each count, as JSON lines"
    )
    options = parser.parse_args()
    parts = options.parts or ["speed", *(QUICK if options.quick else SECONDS)]
    if not (SHARED / "targets").is_dir() or set(parts) - {"speed", *SECONDS} or options.seeds < 1:
        parser.error("it needs ../shared/targets, a seed, and parts from the list in --help")
    speeds.warm_up()
    for part in parts:
        print(f"\n### {part}\n")
        if part == "speed":
            run_speeds(options)
        else:
            run_table(part, options)


if __name__ == "__main__":
    main()
