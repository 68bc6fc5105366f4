import gzip
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from inference.refine.memory import HOT, V, counted, memory, profile
from samples import changed, read_rows, write_rows

from gls_airr.bases import BASES
from gls_airr.errors import InputError
from gls_airr.inference.profile.files import (
    COLUMNS,
    FOLDER,
    bundled_profile,
    choose_profile,
    read_profile,
    write_profile,
)
from gls_airr.inference.profile.learning import learn_profile

ROW = dict(
    zip(COLUMNS, ["IGH", "V", "IGHV1-2", 7, "AGCTG", 3, 900, 1, 0, 2, 4, 0, 0, 0, 0], strict=True)
)


def at(learned, place):
    """The share of clones with 16 mutations that have the change, its spread, and the people."""
    sites = learned.sites["IGH", "V"]
    (i,) = np.flatnonzero(sites.position == V.positions[place])
    base = BASES.index(changed(V.sequence, place)[place])
    odds = 16 * sites.counts[i, base] / sites.exposure[i]
    return odds / (1 + odds), sites.spread[i, base], sites.people[i]


def assert_equal(first, second):
    assert first.sites.keys() == second.sites.keys()
    for key, sites in first.sites.items():
        for ours, theirs in zip(sites, second.sites[key], strict=True):
            np.testing.assert_array_equal(ours, theirs)


def test_a_profile_has_each_site_s_rate():
    share, spread, people = at(profile(), HOT)
    assert (share, spread, people) == (pytest.approx(0.45, abs=0.05), 0, 6)
    assert at(profile(), 100)[0] == pytest.approx(16 / 280, abs=0.02)


def test_a_site_that_varies_between_people_has_a_spread():
    assert at(profile((0.1, 0.2, 0.3, 0.4, 0.5, 0.6)), HOT)[1] > 0.01


def test_an_allele_that_was_missed_does_not_raise_its_site():
    rng = random.Random(2)
    people = [memory(rng, V.sequence, 150) for _ in range(6)]
    people[0] += memory(rng, changed(V.sequence, 100), 150)
    share, _, kept = at(learn_profile(map(counted, people), ""), 100)
    assert (share, kept) == (pytest.approx(16 / 280, abs=0.025), 5)


def test_a_profile_survives_its_file(tmp_path):
    write_profile(tmp_path / "profile.tsv", profile())
    assert_equal(read_profile(tmp_path / "profile.tsv"), profile())


def test_the_bundled_profile_passes_the_checks_of_a_user_s():
    bundled = bundled_profile("human")
    assert_equal(read_profile(FOLDER / "human.tsv.gz"), bundled)
    assert {locus for locus, _ in bundled.sites} == {"IGH", "IGK", "IGL"}
    assert gzip.decompress((FOLDER / "human.tsv.gz").read_bytes()).startswith(b"locus\t")


def test_the_choice_of_profile():
    assert choose_profile(None, "human").name == "bundled human"
    assert choose_profile("none", "human") is None
    assert choose_profile(None, "macaque") is None


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"locus": "IGX"}, "locus must be"),
        ({"segment": "C"}, "segment must be"),
        ({"gene": ""}, "gene is empty"),
        ({"context": "AGNTG"}, "context must be 5 of the bases"),
        ({"position": 600}, "position must be from 0"),
        ({"to_A": -1}, "to_A must be from 0"),
        ({"spread_T": "x"}, "spread_T 'x'"),
        ({"exposure": 0}, "exposure must be above 0"),
        ({}, "listed more than once"),
    ],
    ids=str,
)
def test_a_bad_row_is_named(tmp_path, changes, cause):
    path = write_rows(tmp_path / "profile.tsv", [ROW, ROW | changes])
    with pytest.raises(InputError, match=rf"profile\.tsv.*line 3.*{cause}"):
        read_profile(path)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.sampled_from(COLUMNS), st.text(st.characters(codec="utf-8"), max_size=8))
def test_any_cell_is_read_or_refused(tmp_path_factory, column, text):
    path = write_rows(tmp_path_factory.mktemp("profile") / "p.tsv", [ROW | {column: text}])
    try:
        (sites,) = read_profile(path).sites.values()
    except InputError as error:
        assert "p.tsv" in str(error)
    else:
        assert np.isfinite(sites.counts).all() and len(read_rows(path)) == len(sites.gene)
