"""Warnings name what is really wrong."""

import random
from pathlib import Path

import pytest
from gls_airr_tools import assign_genes
from samples import ALLELES, changed, genotype_of, random_bases, rearranged, sample_of, write_reads

from gls_airr.errors import InputError
from gls_airr.inference.clones import find_clones
from gls_airr.inference.diagnostics import diagnose
from gls_airr.inference.findings import Finding
from gls_airr.inference.settings import CloneOptions
from gls_airr.reference.loading import load_reference
from gls_airr.simulation.repertoire import simulate
from gls_airr.simulation.settings import preset

V, OTHER = ALLELES["IGHV1-2*02"], ALLELES["IGHV3-23*01"]


def warnings_for(reads: list[str]) -> str:
    repertoire = sample_of(reads).repertoires["IGH"]
    clones = find_clones(repertoire, CloneOptions())
    return " ".join(
        diagnose(repertoire, clones, [Finding(V), Finding(OTHER)], clustered=False, profiled=False)
    )


def test_a_gene_fits_badly_only_if_its_clones_agree_on_the_changes() -> None:
    rng = random.Random(1)
    naive = rearranged(rng, OTHER.name, 100)
    mutants = (changed(V.sequence, *rng.sample(range(280), 25)) for _ in range(100))
    assert "species" not in warnings_for(naive + [rearranged(rng, v, 1)[0] for v in mutants])
    distant = rearranged(rng, changed(V.sequence, *range(20, 260, 20)), 100, mutations=5)
    assert "50% of clones belong to genes that fit the reference badly" in warnings_for(
        naive + distant
    )


def test_a_library_on_one_framework_with_one_junction_length_is_not_one_clone() -> None:
    rng, v = random.Random(3), changed(V.sequence, 60, 140)
    reads = [v + random_bases(rng, 24) + ALLELES["IGHJ4*02"].sequence for _ in range(300)]
    assert [allele.sequence for allele in genotype_of(reads).alleles("V")] == [v]


@pytest.mark.parametrize(("species", "warned"), [("human", True), ("macaque", False)])
def test_assign_genes_warns_of_the_wrong_species(
    tmp_path: Path, capsys: pytest.CaptureFixture[str], species: str, warned: bool
) -> None:
    reads = simulate(load_reference("macaque"), preset("low-shm", reads=200), False).sequences
    path, out = write_reads(tmp_path / "reads", reads), tmp_path / "out.tsv"
    assert assign_genes.main([str(path), "--species", species, "--out", str(out)]) == 0
    assert ("Use --species macaque" in capsys.readouterr().err) == warned


def test_a_strain_is_told_by_its_own_alleles_though_most_are_shared() -> None:
    rng, black = random.Random(2), load_reference("mouse-c57bl6")
    ours, theirs = (
        {allele.core for allele in reference.select("V", "IGK")}
        for reference in (black, load_reference("mouse-balbc"))
    )

    def kappa(cores: set[str], count: int) -> list[str]:
        j = black.select("J", "IGK")[0].sequence
        return [core + "CAGCAGTGGAGTAGTAACCCA" + j for core in rng.choices(sorted(cores), k=count)]

    shared = kappa(ours & theirs, 140)
    with pytest.raises(InputError, match=r"strain looks wrong.*--species mouse-balbc"):
        sample_of(shared + kappa(theirs - ours, 70), reference=black)
    hybrid = shared + kappa(theirs - ours, 70) + kappa(ours - theirs, 70)
    assert sample_of(hybrid, reference=black).warnings == []
