"""Simulated `high-shm` reads: beside the first release, with copies, on two threads, and many."""

import filecmp

from .bench import COSTS, Bench, show
from .timing import measure


def scale(bench: Bench, largest: bool) -> None:
    few, many = bench.small, 10 * bench.small
    reads = bench.samples.simulated(few)
    first_small, small = bench.in_turn(bench.first(reads), bench.ours(reads))
    reads = bench.samples.simulated(many)
    first, one, two, bare, copies = bench.in_turn(
        bench.first(reads),
        bench.ours(reads, out="1"),
        bench.ours(reads, "--threads", 2, out="2"),
        bench.ours(reads, "--no-rearrangements"),
        bench.ours(bench.samples.copies(many)),
    )
    runs = {
        f"{few:,}, first release": first_small,
        f"{few:,}": small,
        f"{many:,}, first release": first,
        f"{many:,}": one,
        f"{many:,}, two threads": two,
        f"{many:,}, without the table": bare,
        f"{many:,}, ten of each molecule": copies,
    }
    ratios = [
        (f"{few:,} reads, over the first release's CPU", small.cpu / first_small.cpu, 1.15),
        (f"{many:,} reads, over the first release's CPU", one.cpu / first.cpu, 0.6),
        ("the same without the table", bare.cpu / first.cpu, 0.4),
        ("ten of each molecule, over as many different reads", copies.cpu / one.cpu, 0.5),
        (f"{many:,} reads over {few:,}", one.cpu / small.cpu, 11),
    ]
    if largest:
        large = runs[f"{10 * many:,}"] = measure(*bench.ours(bench.samples.simulated(10 * many)))
        ratios += [
            (f"{10 * many:,} reads over {many:,}", large.cpu / one.cpu, 11),
            (f"GB for {10 * many:,} reads", large.megabytes / 1000, 2.4),
        ]
    show(["reads", *COSTS], ([name, *cost.cells()] for name, cost in runs.items()))
    rows = [_row(name, value, f"at most {most}", value <= most) for name, value, most in ratios]
    gain = one.wall / two.wall
    rows.append(_row("speed of two threads over one", gain, "at least 1.75", gain >= 1.75))
    show(["figure", "measured", "target", "met"], rows)
    names = [path.name for path in (bench.work / "1").iterdir()]
    same = filecmp.cmpfiles(bench.work / "1", bench.work / "2", names, shallow=False)[0] == names
    print(f"One thread and two gave {'the same' if same else 'DIFFERENT'} bytes.\n", flush=True)


def _row(name: str, value: float, target: str, met: bool) -> list[str]:
    return [name, f"{value:.2f}", target, "yes" if met else "NO"]
