"""Runs the benchmark and prints its tables as Markdown."""

import argparse
import json
import statistics
import tempfile
from pathlib import Path

from tests.benchmarks import speeds
from tests.benchmarks.cases import SECONDS, all_cases
from tests.support.shared import ROOT, SHARED

COLUMNS = [
    "Case",
    "Paper",
    "Target",
    "Best seen",
    "Median",
    "Best",
    "Bound",
    "Seconds to target",
    "MB",
    "CP-SAT",
    "Its seconds",
    "Ours to that",
    "Its MB",
]
NO_PEER = {"runs": [{"adms": None}], "megabytes": None}


def contend(case, who, seeds=1, full_seeds=1):
    arguments = [
        "-m",
        "tests.benchmarks.contender",
        case.table,
        str(case.index),
        who,
        str(seeds),
        str(full_seeds),
    ]
    _, megabytes, output = speeds.launch(arguments, cwd=ROOT)
    if not output:
        raise SystemExit(f"this failed; run it to see why: python {' '.join(arguments)}")
    return json.loads(output) | {"megabytes": megabytes}


def seconds_to(runs, adms):
    """The median time to a proved design of at most that many ADMs."""
    if not isinstance(adms, int):
        return "-"
    times = [
        min(
            (s for count, s in run.get("reached", {}).items() if int(count) <= adms),
            default=float("inf"),
        )
        for run in runs
    ]
    return f"{statistics.median(times):.3g}".replace("inf", "not reached")


def table_row(case, ours, peer):
    runs, theirs = ours["runs"], peer["runs"][0]["adms"]
    counts = sorted(
        (run["adms"] for run in runs),
        key=lambda adms: adms if isinstance(adms, int) else float("inf"),
    )
    cells = [
        *(
            case.name,
            ours["paper"],
            case.target,
            case.row.get("best_seen"),
            counts[len(counts) // 2],
            counts[0],
        ),
        *(
            max(run.get("bound", 0) for run in runs),
            seconds_to(runs, case.target),
            ours["megabytes"],
        ),
        *(theirs, seconds_to(peer["runs"], theirs), seconds_to(runs, theirs), peer["megabytes"]),
    ]
    return "| " + " | ".join(str(cell or "-") for cell in cells) + " |"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", help=f"any of speed, {', '.join(SECONDS)}; default: all"
    )
    parser.add_argument("--quick", action="store_true", help="a few rows, in under five minutes")
    parser.add_argument("--alone", action="store_true", help="without CP-SAT and the paper")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument(
        "--full-seeds", type=int, default=5, help="seeds past these stop at the target"
    )
    parser.add_argument("--records", type=Path, help="append every run to this file, as JSON lines")
    options = parser.parse_args()
    parts = options.parts or ["speed", *SECONDS]
    if not (SHARED / "targets").is_dir() or set(parts) - {"speed", *SECONDS}:
        parser.error("it needs ../shared/targets, and parts from the list in --help")
    if "speed" in parts:
        print("\n### speed\n\n| What | Measured |\n| --- | --- |")
        with tempfile.TemporaryDirectory() as folder:
            for measure in speeds.QUICK if options.quick else speeds.ALL:
                for what, figure in measure(Path(folder)):
                    print(f"| {what} | {figure} |", flush=True)
    for table in filter(SECONDS.get, parts):
        print(f"\n### {table}\n\n| {' | '.join(COLUMNS)} |\n|{' --- |' * len(COLUMNS)}")
        for case in all_cases([table], options.quick):
            ours = contend(case, "ours", options.seeds, options.full_seeds)
            peer = NO_PEER if options.alone else contend(case, "peer")
            ours["paper"] = None if options.alone else contend(case, "paper")["adms"]
            print(table_row(case, ours, peer), flush=True)
            if options.records:
                with options.records.open("a") as stream:
                    print(
                        json.dumps({"table": table, "case": case.name, "ours": ours, "peer": peer}),
                        file=stream,
                    )


if __name__ == "__main__":
    main()
