from dataclasses import replace

import numpy as np
from diploid import chromosomes, diploid_reads
from samples import HUMAN, sample_of, simulated

from gls_airr.inference import grouping, repertoire
from gls_airr.inference.clones import find_clones
from gls_airr.inference.d_alleles.junctions import joins_of
from gls_airr.inference.method import genotype_sample
from gls_airr.inference.settings import CloneOptions, Settings
from gls_airr.loci import J, V


def heavy(reads, reference=HUMAN):
    return sample_of(reads, reference=reference).repertoires["IGH"]


def test_copies_of_a_read_are_assigned_as_it_is_and_at_no_cost(monkeypatch):
    reads = simulated().sequences[:300]
    once, thrice = heavy(reads), heavy(reads * 3)
    alleles, scored, match_rows = once.known(V.name)[::3], [], repertoire.match_rows
    expected = np.tile(once.assign(alleles), 3)

    def counted(frame, rows, scores):
        scored.append(len(rows))
        return match_rows(frame, rows, scores)

    monkeypatch.setattr(repertoire, "match_rows", counted)
    assert np.array_equal(thrice.assign(alleles), expected)
    assert sum(scored) == len(np.unique(once.reads.v, axis=0))


def test_clones_do_not_depend_on_batches_or_threads(monkeypatch):
    reads = simulated("high-shm", clone_size=4.0).sequences
    whole = find_clones(heavy(reads), CloneOptions())
    monkeypatch.setattr(grouping, "_BATCH", 64)
    pieces = find_clones(replace(heavy(reads), threads=2), CloneOptions())
    assert all(map(np.array_equal, whole, pieces))


def test_the_genotype_is_the_same_with_every_step_in_workers(monkeypatch):
    monkeypatch.setattr(repertoire, "_TASK", 64)
    reads, genotypes = diploid_reads(chromosomes(), 600, rate=0.01), []
    for threads in 1, 2:
        sample = sample_of(reads)
        sample.repertoires["IGH"].threads = threads
        genotypes.append(genotype_sample(sample, HUMAN, Settings(), d_alleles=True))
    assert genotypes[0].alleles("D")
    assert genotypes[0].called == genotypes[1].called
    assert genotypes[0].candidates == genotypes[1].candidates


def test_what_is_remembered_is_of_those_reads_and_those_rows():
    whole, first = heavy(simulated().sequences[:20]), np.arange(5)
    joins = joins_of(whole, first)
    assert joins_of(whole, first.copy()) is joins
    assert joins_of(whole, first + 1).reads.tolist() == [1, 2, 3, 4, 5]
    assert joins_of(whole.with_reads(whole.reads), first) is not joins


def test_drafts_count_for_their_own_locus_and_segment():
    def has(*drafts):
        each = heavy(simulated().sequences[:20], replace(HUMAN, drafts=frozenset(drafts)))
        return each.has_drafts(), each.has_drafts(V), each.has_drafts(J)

    assert has(HUMAN.select(V.name, "IGK")[0]) == (False, False, False)
    assert has(HUMAN.select(V.name, "IGH")[0]) == (True, True, False)
    assert has(HUMAN.select(J.name, "IGH")[0]) == (True, False, True)
