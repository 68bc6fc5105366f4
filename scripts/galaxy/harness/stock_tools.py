"""Gives a genotype to Galaxy's own table tools, as a user would."""

import csv
from collections.abc import Iterator
from typing import Any

from .planemo import Result
from .processes import wait_until
from .server import STOCK_TOOLS, Server

# The tests of these wrappers leave a genotype behind.
PRODUCERS = ("infer_germline", "refine_genotype")
_SECONDS = 300


def results(admin: Server, producer: str) -> list[Result]:
    server = admin.as_user()
    jobs = server.get(f"jobs?tool_id=gls_airr_{producer}&state=ok")
    if not jobs:
        return [Result("stock tools", f"no job of {producer} made a genotype")]
    job = server.get(f"jobs/{jobs[0]['id']}")
    genotype, history = job["outputs"]["genotype"]["id"], job["history_id"]
    found = []
    for tool in STOCK_TOOLS:
        offered = genotype in _offered(server.get(f"tools/{tool}/build?history_id={history}"))
        found.append(Result(f"{tool} offers the genotype", "" if offered else "not in its form"))
    return [*found, Result("Filter1 keeps the sure V alleles", _filter(server, genotype, history))]


def _offered(form: Any) -> Iterator[str]:
    """The datasets that a form lists. A job sent through the API may have any datatype."""
    for item in form["inputs"]:
        if item["type"] == "data":
            yield from (dataset["id"] for dataset in item["options"]["hda"])


def _filter(server: Server, genotype: str, history: str) -> str:
    header, *rows = _table(server, genotype)
    segment, confidence = header.index("segment"), header.index("confidence")
    inputs = {
        "input": {"src": "hda", "id": genotype},
        "cond": f"c{segment + 1}=='V' and c{confidence + 1}>=0.9",
        "header_lines": 1,
    }
    started = server.post("tools", {"tool_id": "Filter1", "history_id": history, "inputs": inputs})
    output = started["outputs"][0]["id"]
    wait_until(lambda: server.get(f"datasets/{output}")["state"] in ("ok", "error"), [], _SECONDS)
    wanted = [row for row in rows if row[segment] == "V" and float(row[confidence]) >= 0.9]
    if not 0 < len(wanted) < len(rows):
        return "the genotype must have rows to keep and rows to drop"
    kept = _table(server, output)
    return "" if kept == [header, *wanted] else f"it kept {[row[0] for row in kept]}"


def _table(server: Server, dataset: str) -> list[list[str]]:
    return list(csv.reader(server.text(f"datasets/{dataset}/display").splitlines(), "excel-tab"))
