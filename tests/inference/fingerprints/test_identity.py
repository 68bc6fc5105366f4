"""Swapped and mixed samples are found, and honest ones are left alone."""

import json
from functools import cache

import pytest
from people import reads_of
from samples import HUMAN, sample_of, write_reads

from gls_airr.formats.records import RecordSource
from gls_airr.inference.fingerprints.files import check_files
from gls_airr.inference.fingerprints.fingerprint import as_json, fingerprint, from_json, tally
from gls_airr.inference.fingerprints.verdicts import is_inbred, judge_samples
from gls_airr.inference.sample import read_sample
from gls_airr.inference.settings import CloneOptions, ReadOptions
from gls_airr.reference.loading import load_reference


def print_of(reads):
    sample = sample_of(reads)
    return fingerprint("", sample.fates, tally(sample, CloneOptions()))


@cache
def sample(name):
    """Such as a2: person a's second sample."""
    return print_of(reads_of(name[0], seed=name))


def verdicts(sheet, extra=None, **options):
    """From text such as "A:a1,a2 B:b1": each sample's identity, then its best match."""
    rows = [(part[0], name) for part in sheet.split() for name in part[2:].split(",")]
    prints = [(extra or {}).get(name) or sample(name) for _, name in rows]
    found, _ = judge_samples(prints, [subject for subject, _ in rows], **options)
    return " ".join(f"{each.identity}{each.best_match}" for each in found)


@pytest.mark.parametrize(
    ("sheet", "expected"),
    [
        ("A:a1,a2 B:b1,b2 C:c1", "okA okA okB okB okC"),
        ("A:a1,a2,b3 B:b1,b2", "okA okA swapB okB okB"),
        ("A:a1,b2 B:b1", "okA swapB okB"),
        ("A:b1,a2 B:a1,b2,b3", "swapB okA swapA okB okB"),
        ("A:b1,a2,a3 B:a1", "swapB okA okA swapA"),
        ("A:a1,a2,c1 B:b1", "okA okA swap okB"),
        # Either pair may be the one that was exchanged.
        ("A:b1,a2 B:a1,b2", "swapB swapB swapA swapA"),
        ("A:a1,c1 B:b1", "swap swap okB"),
        # Twins, and a strain.
        ("A:a1 B:a2 C:c1", "unknownA unknownB okC"),
        ("A:a1,a2 B:a3 C:a4 D:b1", "unknownA unknownA unknownB unknownC okD"),
    ],
)
def test_labels_are_judged_by_the_fewest_mistakes(sheet, expected):
    assert verdicts(sheet) == expected


def test_mice_of_one_strain_are_not_swaps():
    assert verdicts("A:a1,a2 B:a3 C:c1").split()[2] == "swapA"
    assert "swap" not in verdicts("A:a1,a2 B:a3 C:c1", inbred=True)
    assert is_inbred(load_reference("mouse-balbc")) and not is_inbred(HUMAN)


def test_mutated_cells_and_short_reads_are_still_the_same_person():
    extra = {
        "memory": print_of(reads_of("a", mutations=30)),
        "short": print_of([read[150:] for read in reads_of("a", seed=5)]),
    }
    found = verdicts("A:a1,memory,short B:b1", extra).split()
    assert found[:2] == ["okA", "okA"] and found[2] in ("okA", "unknown")
    assert verdicts("A:a1 B:b1,b2,memory", extra).endswith("swapA")


def test_a_few_reads_are_unknown():
    assert verdicts("A:a1,few", {"few": print_of(reads_of("a", 30))}) == "okA unknown"


@pytest.mark.parametrize("share", [0.1, 0.3])
def test_a_second_person_in_a_lone_sample_is_found_and_measured(share):
    mixed = print_of(reads_of("a", int(3000 * (1 - share))) + reads_of("b", int(3000 * share)))
    [verdict], _ = judge_samples([mixed], ["A"])
    assert verdict.identity == "mixture"
    assert share / 2 < verdict.guest_share < share * 2


def test_the_guest_is_named_if_the_cohort_has_them():
    mixed = print_of(reads_of("a", 2700) + reads_of("b", 300))
    found, _ = judge_samples([mixed, sample("b1"), sample("c1")], ["A", "B", "C"])
    assert [(each.identity, each.guest) for each in found] == [("mixture", "B"), *[("ok", "")] * 2]


def test_a_fingerprint_survives_its_file():
    assert from_json(json.loads(json.dumps(as_json(sample("a1"))))) == sample("a1")


@pytest.mark.parametrize(
    "damage", [{"loci": 3}, {"used": "many"}, {"guest_odds": float("nan")}, {"loci": {"IGH": {}}}]
)
def test_a_damaged_fingerprint_is_refused(damage):
    with pytest.raises(ValueError):
        from_json({**as_json(sample("a1")), **damage})


def warnings_of(folder, **files):
    paths = [write_reads(folder / name, reads) for name, reads in files.items()]
    with RecordSource(paths) as source:
        pooled = read_sample(source, HUMAN, ReadOptions())
    saved = check_files(pooled, CloneOptions())
    assert [(each["name"], each["records"]) for each in saved] == [
        (name, len(reads)) for name, reads in files.items()
    ]
    return " ".join(pooled.warnings)


def test_one_run_warns_of_the_file_that_is_someone_elses(tmp_path):
    own = {"one": reads_of("a"), "two": reads_of("a", seed=1)}
    assert warnings_of(tmp_path, **own) == ""
    assert "of three disagree" in warnings_of(tmp_path, **own, three=reads_of("b"))


def test_one_run_warns_of_a_stranger_spread_over_tiny_files(tmp_path):
    tiny = {f"well{i}": reads_of("a", 9, i) + reads_of("b", 1, i) for i in range(1, 4)}
    plate = {f"plate{i}": reads_of("a", 135, i) + reads_of("b", 15, i) for i in range(12)}
    assert "looks like a mixture" in warnings_of(tmp_path, **tiny, **plate)
