"""The exports say what the reference states of its alleles, and claim nothing else."""

import json
from dataclasses import replace

import airr
import pytest
from reporting.support import plain

from gls_airr.germline import Organism
from gls_airr.inference.findings import Finding
from gls_airr.inference.genotype import Genotype
from gls_airr.reference.loading import load_reference
from gls_airr.reference.organisms import organism_of
from gls_airr.reporting.exports.airr import write_genotype_set, write_germline_set

HUMAN_V = load_reference().select("V", "IGH")[:30]


def exported(folder, reference, genotype):
    documents = []
    for write in write_germline_set, write_genotype_set:
        write(folder / "export.json", genotype, reference, "subject")
        documents.append(json.loads((folder / "export.json").read_bytes()))
        assert airr.validate_airr(documents[-1], debug=True)
    sets, genotypes = documents
    return sets["GermlineSet"][0], genotypes["GenotypeSet"][0]["genotype_class_list"][0]


def from_fasta(folder, records, species="human"):
    path = folder / "reference.fasta"
    path.write_text("".join(f">{header}\n{bases}\n" for header, bases in records))
    return load_reference(species, [path])


def all_called(reference):
    return Genotype(tuple(map(Finding, reference.select("V", "IGH"))), (), {})


def test_a_germline_sets_statements_are_passed_on(tmp_path):
    first, second = HUMAN_V[:2]
    descriptions = [
        {"label": first.name, "coding_sequence": first.sequence, "functional": False},
        {"label": second.name, "coding_sequence": second.sequence, "functional": True},
    ]
    descriptions[1] |= {"paralogs": ["IGHV9-9*01"], "allele_description_ref": "LAB:second.2"}
    species = {"id": "NCBITAXON:9598", "label": "Pan troglodytes"}
    stated = {"germline_set_ref": "LAB:IGH.2", "species": species}
    path = tmp_path / "set.json"
    path.write_text(json.dumps({"GermlineSet": [{**stated, "allele_descriptions": descriptions}]}))
    reference = load_reference("human", [path])
    germline_set, genotype = exported(tmp_path, reference, all_called(reference))
    assert stated.items() <= germline_set.items()
    fields = "species", "functional", "paralogs", "allele_description_ref"
    assert [[a[field] for field in fields] for a in germline_set["allele_descriptions"]] == [
        [species, False, [], None],
        [species, True, ["IGHV9-9*01"], "LAB:second.2"],
    ]
    assert {a["germline_set_ref"] for a in genotype["documented_alleles"]} == {"LAB:IGH.2"}


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["Lama glama"], Organism("Lama glama")),
        (["Mus musculus_A/J"], Organism("Mus musculus", "NCBITAXON:10090", "A/J", "strain")),
        (["Mus musculus_A/J", "Mus musculus_C3H"], Organism("Mus musculus", "NCBITAXON:10090")),
        (["Homo sapiens", "Mus musculus"], None),
    ],
)
def test_imgt_headers_name_the_species(names, expected, tmp_path):
    pairs = zip(HUMAN_V, names, strict=False)
    records = [(f"X1|{a.name}|{name}|F|V-REGION|", a.gapped) for a, name in pairs]
    assert organism_of(from_fasta(tmp_path, records), "IGH") == expected


def test_a_file_that_names_no_species_is_known_by_its_alleles(tmp_path):
    human = from_fasta(tmp_path, [(a.name, a.sequence) for a in HUMAN_V])
    assert organism_of(human, "IGH").name == "Homo sapiens"
    mouse_v = load_reference("mouse-balbc").select("V", "IGH")[:30]
    mouse = from_fasta(tmp_path, [(a.name, a.gapped) for a in mouse_v])
    assert organism_of(mouse, "IGH") == Organism("Mus musculus", "NCBITAXON:10090")
    assert organism_of(mouse, "IGK").name == "Homo sapiens"


def test_an_unknown_species_is_left_empty(tmp_path):
    other = from_fasta(tmp_path, [(a.name, "AAAAAA" + a.gapped[6:]) for a in HUMAN_V])
    germline_set, _ = exported(tmp_path, other, all_called(other))
    assert germline_set["species"] == {"id": None, "label": None}
    assert "Homo sapiens" not in json.dumps(germline_set)


def test_a_tie_survives_in_a_germline_set_that_is_used_as_a_reference(tmp_path):
    first, *rest = plain().genotype.called
    case = plain().changed(called=(replace(first, ambiguous_with=("IGHV9-9*01",)), *rest))
    again = load_reference("human", [case.report(tmp_path) / "germline_set.airr.json"])
    assert again.ties == {first.allele.name: ("IGHV9-9*01",)}
