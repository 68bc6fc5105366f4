"""The genotype as an AIRR GenotypeSet, and its alleles as an AIRR GermlineSet."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from gls_airr.errors import GlsAirrError
from gls_airr.formats.airr_schema import definition, faults
from gls_airr.germline import LOCI, Allele, Organism, Reference, Statement, gene_of
from gls_airr.inference.findings import Finding
from gls_airr.inference.genotype import Genotype
from gls_airr.inference.haplotype.placements import DELETED, Haplotype
from gls_airr.reference.numbering import region_ends
from gls_airr.reference.organisms import organism_of
from gls_airr.reporting.evidence.changes import V_REGION_NAMES, translate
from gls_airr.reporting.wording import counted
from gls_airr.version import __version__

Record = dict[str, Any]

_INFO = {"title": "AIRR Data File", "version": "2.0", "description": f"gls-airr {__version__}"}


def write_genotype_set(
    path: Path,
    genotype: Genotype,
    reference: Reference,
    name: str,
    haplotypes: Sequence[Haplotype] = (),
) -> None:
    write_records(path, "GenotypeSet", [genotype_set(genotype, reference, name, haplotypes)])


def genotype_set(
    genotype: Genotype, reference: Reference, name: str, haplotypes: Sequence[Haplotype] = ()
) -> Record:
    sides = defaultdict(list)
    for placement in (p for haplotype in haplotypes for p in haplotype.placements):
        if placement.finding and placement.chromosome:
            sides[placement.finding].append(placement.chromosome)
    phasing = {finding: own[0] for finding, own in sides.items() if len(own) == 1}
    genotypes = [
        {
            "receptor_genotype_id": f"{name}_{locus}",
            "locus": locus,
            "documented_alleles": [
                {
                    "label": finding.call,
                    "germline_set_ref": _origin(finding.allele, reference),
                    "phasing": phasing.get(finding),
                }
                for finding in findings
                if not finding.novel
            ],
            "undocumented_alleles": [
                {"allele_name": f.call, "sequence": f.allele.sequence, "phasing": phasing.get(f)}
                for f in findings
                if f.novel
            ],
            "deleted_genes": [
                {
                    "label": p.gene,
                    "germline_set_ref": _origin(_example(p.gene, locus, reference), reference),
                    "phasing": p.chromosome,
                }
                for haplotype in haplotypes
                for p in haplotype.placements
                if haplotype.locus == locus and p.status == DELETED
            ],
            "inference_process": "repertoire_sequencing",
        }
        for locus, findings in _by_locus(genotype)
    ]
    return {"receptor_genotype_set_id": name, "genotype_class_list": genotypes}


def write_germline_set(path: Path, genotype: Genotype, reference: Reference, name: str) -> None:
    write_records(path, "GermlineSet", germline_sets(genotype, reference, name))


def germline_sets(
    genotype: Genotype, reference: Reference, name: str, scope: str = "one subject"
) -> list[Record]:
    # The species of a distant reference is not the subject's.
    distant = genotype.summary.get("reference", {}).get("distant")
    distant = distant if isinstance(distant, list) else []
    species = {
        locus: _species(reference.organism if locus in distant else organism_of(reference, locus))
        for locus, _ in _by_locus(genotype)
    }
    return [
        {
            "germline_set_id": f"{name}_{locus}",
            "germline_set_name": f"{name} {locus}",
            "germline_set_ref": _set_ref(locus, reference),
            **_release(f"The {locus} alleles of {scope}"),
            **species[locus],
            "locus": locus,
            "curation": f"Reference: {'; '.join(reference.sources)}",
            "allele_descriptions": [_description(f, reference, species[locus]) for f in findings],
        }
        for locus, findings in _by_locus(genotype)
    ]


def write_records(path: Path, kind: str, records: list[Record]) -> None:
    for record in records:
        if fault := next(faults(record, kind), ""):
            raise GlsAirrError(f"{path.name} would not be valid AIRR: {fault}")
    text = json.dumps({"Info": _INFO, kind: records}, indent=2, ensure_ascii=False)
    path.write_bytes(f"{text}\n".encode(errors="replace"))


def _by_locus(genotype: Genotype) -> Iterator[tuple[str, Sequence[Finding]]]:
    """AIRR's files can hold only the loci that the standard lists."""
    listed = definition("Genotype")["properties"]["locus"]["enum"]
    for locus in filter(listed.__contains__, LOCI):
        if findings := [finding for finding in genotype.called if finding.allele.locus == locus]:
            yield locus, findings


def _example(gene: str, locus: str, reference: Reference) -> Allele:
    """An allele of the gene, or else of its locus."""
    alleles = [allele for allele in reference.alleles if allele.locus == locus]
    return next((allele for allele in alleles if allele.gene == gene), alleles[0])


def _origin(allele: Allele, reference: Reference) -> str:
    """Where a known allele is documented, in the prefix:name form that the standard asks for."""
    said = _statement(allele, reference)
    bundled = re.sub("[ ,]+", "_", said.release.replace(" ", ":", 1))
    return said.germline_set_ref or bundled or f"file:{said.file.replace(' ', '_')}"


def _release(description: str) -> Record:
    """With no date, since the same input must give the same bytes."""
    return {
        "acknowledgements": [],
        "release_version": 1,
        "release_date": None,
        "release_description": f"{description}, inferred from a repertoire by gls-airr",
    }


def _species(organism: Organism | None) -> Record:
    organism = organism or Organism("")
    kind = organism.subgroup_type
    kinds = definition("GermlineSet")["properties"]["species_subgroup_type"]["enum"]
    return {
        "species": {"id": organism.taxon or None, "label": organism.name or None},
        "species_subgroup": organism.subgroup or None,
        "species_subgroup_type": kind if kind in kinds else None,
    }


def _statement(allele: Allele | None, reference: Reference) -> Statement:
    return reference.statements.get(allele.sequence if allele else "", Statement())


def _set_ref(locus: str, reference: Reference) -> str | None:
    """The reference's own identifier, if its files give one for the locus."""
    alleles = [allele for allele in reference.alleles if allele.locus == locus]
    refs = {_statement(allele, reference).germline_set_ref for allele in alleles} - {""}
    return refs.pop() if len(refs) == 1 else None


def _description(finding: Finding, reference: Reference, species: Record) -> Record:
    allele = finding.allele
    record = {
        "allele_description_id": allele.name,
        "allele_description_ref": _statement(allele, reference).allele_description_ref or None,
        "label": allele.name,
        **_release("A novel allele" if finding.novel else "A reference allele"),
        **species,
        "locus": allele.locus,
        "sequence_type": allele.segment,
        "functional": _functional(finding, reference),
        "inference_type": "rearranged_only",
        "sequence": allele.sequence,
        "coding_sequence": allele.sequence,
        "gene_start": 1,
        "gene_end": len(allele.sequence),
        "aliases": list(allele.aliases),
        "paralogs": [name for name in allele.aliases if gene_of(name) != allele.gene],
        "curation": " ".join(_curation(finding)),
    }
    if finding.ambiguous_with:
        record["allele_similarity_cluster_designation"] = finding.call
    if allele.kind.numbered:
        return {**record, "v_gene_delineations": [_delineation(allele)]}
    if not allele.kind.anchored:
        return record
    return {**record, "j_codon_frame": -allele.anchor % 3 + 1, "j_cdr3_end": allele.anchor + 1}


def _functional(finding: Finding, reference: Reference) -> bool | None:
    allele = finding.allele
    if (stated := _statement(allele, reference).functional) is not None:
        return stated
    if not allele.kind.anchored:
        # A D is read in any frame, so its sequence does not tell.
        return None
    # Recombination trims what lies beyond the conserved codon, so a stop there does no harm.
    coding = (
        allele.core[allele.anchor % 3 :]
        if allele.kind.numbered
        else allele.sequence[allele.anchor :]
    )
    if "*" in translate(coding):
        return False
    # A novel allele may or may not share the defect of its template.
    known = (reference.named(finding.template) if finding.novel else None) or allele
    doubted = known in reference.unaligned or _statement(known, reference).functional is False
    return None if doubted else True


def _curation(finding: Finding) -> Iterator[str]:
    evidence = finding.evidence
    if finding.novel:
        yield f"Differs from {finding.template} by {', '.join(finding.changes)}."
    if finding.known_as:
        yield f"Seen before as {', '.join(finding.known_as)}."
    yield f"Confidence {round(finding.confidence, 4):g}; {counted(evidence.clones, 'clone')},"
    yield f"{evidence.unmutated:,} with an exact copy."
    if evidence.last_position:
        yield f"The reads show positions {evidence.first_position} to {evidence.last_position}."
    if finding.ambiguous_with:
        yield f"They cannot tell it from {', '.join(finding.ambiguous_with)}."


def _delineation(allele: Allele) -> Record:
    record: Record = {
        "sequence_delineation_id": allele.name,
        "delineation_scheme": "IMGT",
        "unaligned_sequence": allele.sequence,
        "aligned_sequence": allele.gapped,
    }
    start = 1
    for name, end in zip(V_REGION_NAMES, region_ends(allele), strict=True):
        field = name.lower().replace("fr", "fwr")
        record |= {f"{field}_start": start, f"{field}_end": end}
        start = end + 1
    return {**record, "cdr3_start": start}
