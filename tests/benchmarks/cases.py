"""Every row of the target tables, as a problem."""

import attrs

import groomkit
from tests.support.shared import csplib_problem, shared_path, targets

SECONDS = {
    "figure8": 10,
    "per-node": 10,
    "abilene": 10,
    "all-to-all": 10,
    "rings": 30,
    "csplib-sonet": 10,
    "services": 10,
}
LONG_PEER_SECONDS = 60
QUICK = {
    "figure8": [9, 29],
    "abilene": [0],
    "all-to-all": [0],
    "csplib-sonet": [16],
}


@attrs.frozen
class Case:
    table: str
    index: int

    @property
    def row(self):
        return targets(self.table)[self.index]

    @property
    def name(self):
        keys = (
            "nodes",
            "granularity",
            "limit",
            "limits",
            "file",
            "scale",
            "circuit",
            "line",
            "instance",
        )
        return " ".join(value for key, value in self.row.items() if key in keys)

    @property
    def target(self):
        text = self.row.get("search") or self.row["optimum"]
        return None if text == "infeasible" else int(text)

    @property
    def best_seen(self):
        return int(self.row["best_seen"]) if self.row.get("best_seen") else None

    @property
    def seconds(self):
        """None for CSPLib, where the default settings are what is measured."""
        return None if self.table == "csplib-sonet" else SECONDS[self.table]

    @property
    def peer_seconds(self):
        is_day = self.row.get("file") == "day.csv"
        return LONG_PEER_SECONDS if is_day or self.table == "services" else SECONDS[self.table]

    def problem(self, registry):
        row = self.row
        if self.table == "csplib-sonet":
            return csplib_problem(row["instance"], registry)
        if self.table == "services":
            services, cards = (shared_path(f"services/{row[key]}") for key in ("file", "cards"))
            return groomkit.make_problem(services, cards=cards, registry=registry)
        if self.table == "abilene":
            signals = {key: row[key] for key in ("scale", "circuit", "line")}
            return groomkit.make_problem(
                shared_path(f"data/abilene/{row['file']}"), registry=registry, **signals
            )
        ring = {
            "nodes": int(row["nodes"]),
            "granularity": int(row["granularity"]),
            "registry": registry,
        }
        if self.table == "all-to-all":
            return groomkit.make_problem(traffic="all-to-all", **ring)
        words = (row.get("limits") or row["limit"]).split()
        limits = [
            0 if word == "hot" else int(word) for word in (words + words[-1:] * 64)[: ring["nodes"]]
        ]
        return groomkit.make_problem(
            limit=limits, **ring, **({"hot_spot": "1"} if "hot" in words else {})
        )


def all_cases(tables, quick):
    return [
        Case(table, index)
        for table in tables
        for index in (QUICK.get(table, [0]) if quick else range(len(targets(table))))
    ]
