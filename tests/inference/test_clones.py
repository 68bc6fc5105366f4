import random

from samples import ALLELES, changed, random_bases, rearranged, sample_of, simulated

from gls_airr.inference.clones import find_clones
from gls_airr.inference.paper.collapsing_clones import collapse_clones
from gls_airr.inference.settings import CloneOptions

KAPPA = ALLELES["IGKV3-20*01"].sequence + ALLELES["IGKJ1*01"].sequence[1:]


def clones_of(reads, ids=None):
    (repertoire,) = sample_of(reads, ids).repertoires.values()
    return find_clones(repertoire, CloneOptions())


def test_simulated_clones_are_recovered():
    sample = simulated(clone_size=4.0)
    labels, true = clones_of(sample.sequences).label.tolist(), sample.truth["clone_id"]
    pairs = len(set(zip(labels, true, strict=True)))
    assert pairs < 1.05 * len(set(true))
    assert pairs < 1.05 * len(set(labels))


def test_the_least_mutated_read_represents_its_clone():
    (read,) = rearranged(random.Random(1), "IGHV1-2*02", 1)
    clones = clones_of([changed(read, 50, 90), changed(read, 50), changed(read, 7, 50, 305)])
    assert clones.representative.tolist() == [1]


def test_light_chains_of_different_cells_are_independent():
    assert len(clones_of([KAPPA] * 3).representative) == 1
    ids = [f"read|CELL={cell}" for cell in "abb"]
    assert clones_of([KAPPA] * 3, ids).label.tolist() == [0, 1, 1]


def test_light_chains_that_share_many_mutations_are_one_clone():
    trunk = changed(KAPPA, 20, 60, 100, 140, 180, 220)
    reads = [changed(trunk, 30), changed(trunk, 200), changed(KAPPA, 25, 65, 105, 145, 185)]
    assert clones_of(reads, [f"read|CELL={cell}" for cell in "abc"]).label.tolist() == [0, 0, 1]


def test_a_clone_id_joins_reads():
    reads = rearranged(random.Random(2), "IGHV1-2*02", 3)
    # Too far apart for the junctions alone to join them.
    reads.insert(0, changed(reads[0], *range(296, 316, 2)))
    assert len(clones_of(reads).representative) == 4
    ids = ["a|CLONE=7", "b|CLONE=7", "c|CLONE=8", "d"]
    assert clones_of(reads, ids).label.tolist() == [0, 0, 1, 2]


def test_a_higher_consensus_count_breaks_a_tie():
    (read,) = rearranged(random.Random(3), "IGHV1-2*02", 1)
    clones = clones_of([changed(read, 9), changed(read, 40)], ["a|CONSCOUNT=1", "b|CONSCOUNT=9"])
    assert clones.representative.tolist() == [1]


def test_collapsing_keeps_unmutated_reads_and_disjoint_mutations():
    (read,) = rearranged(random.Random(4), "IGHV1-2*02", 1)
    places = [(), (), (10, 20), (10,), (30, 40), (40, 50, 60), (70, 80, 90)]
    repertoire = sample_of([changed(read, *each) for each in places]).repertoires["IGH"]
    clones = find_clones(repertoire, CloneOptions())
    kept = collapse_clones(repertoire, [ALLELES["IGHV1-2*02"]], clones)
    assert kept.tolist() == [True, True, False, True, True, False, True]


def test_a_light_chain_takes_the_clone_of_its_cell_s_heavy_chain():
    first, second = rearranged(random.Random(5), "IGHV1-2*02", 2)
    heavy = [first, changed(first, 40), second]
    light = [changed(KAPPA, 30), changed(KAPPA, 90), changed(KAPPA, 30), KAPPA]
    ids = [f"read|CELL={cell}" for cell in "abcabcd"]
    repertoire = sample_of(heavy + light, ids).repertoires["IGK"]
    assert find_clones(repertoire, CloneOptions()).label.tolist() == [0, 0, 1, 2]


def drifted(rng, v, count):
    """Reads whose junctions are too far apart to be linked, and that have their own mutations."""
    junction, j = random_bases(rng, 45), ALLELES["IGHJ4*02"].sequence
    return [
        changed(v, *rng.sample(range(280), 4)) + changed(junction, *rng.sample(range(45), 11)) + j
        for _ in range(count)
    ]


def test_a_lineage_whose_junctions_have_drifted_is_joined_by_its_mutations():
    rng = random.Random(6)
    trunk = changed(ALLELES["IGHV1-2*02"].sequence, *range(20, 280, 25))
    labels = clones_of(drifted(rng, trunk, 40) + rearranged(rng, "IGHV1-2*02", 100, 15)).label
    assert len(set(labels[:40])) <= 2
    assert len(set(labels[40:])) == 100


def test_the_snps_of_a_distant_allele_join_nothing():
    rng = random.Random(7)
    novel = changed(ALLELES["IGHV1-2*02"].sequence, *range(20, 280, 25))
    labels = clones_of(drifted(rng, novel, 40) + rearranged(rng, novel, 100, 4)).label
    assert len(set(labels)) > 130
