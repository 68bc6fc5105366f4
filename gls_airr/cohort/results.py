"""One subject's result, read back from its folder."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from gls_airr.errors import InputError
from gls_airr.formats.tables import read_table
from gls_airr.germline import Reference
from gls_airr.inference.findings import POSSIBLE, Finding
from gls_airr.inference.fingerprints.fingerprint import Fingerprint, from_json
from gls_airr.inference.genotype import Genotype
from gls_airr.inference.genotype_tables import foreign_allele, read_genotype
from gls_airr.inference.haplotype.placements import CHROMOSOMES, DELETED, Haplotype, Placement
from gls_airr.reporting.saved_run import read_summary

_NEEDED = ("genotype.tsv", "summary.json")


class Hint(NamedTuple):
    """An allele that is possible in a subject, but unproven."""

    locus: str
    sequence: str
    clones: int


@dataclass(frozen=True)
class Result:
    genotype: Genotype
    """Without its candidates."""
    hints: Sequence[Hint]
    haplotypes: Sequence[Haplotype]
    """With only the phased alleles and the deletions."""
    clones: Mapping[str, int]
    """By locus."""


def result_folders(given: Sequence[Path]) -> Iterator[Path]:
    """A folder of results stands for itself, and a folder of such folders for them all."""
    for folder in given:
        inside = sorted(path.parent for path in folder.glob(f"[!.]*/{_NEEDED[0]}"))
        yield from [folder] if (folder / _NEEDED[0]).exists() or not inside else inside


def result_reader(reference: Reference) -> Callable[[Path], Result]:
    objections: dict[str, str] = {}

    def objection(finding: Finding) -> str:
        if (name := finding.template or finding.allele.name) not in objections:
            objections[name] = foreign_allele(finding, reference)
        return objections[name]

    def read(folder: Path) -> Result:
        if lacking := [name for name in _NEEDED if not (folder / name).is_file()]:
            cause = f"is not a folder with {' and '.join(lacking)}"
            raise InputError(folder, f"{cause}; give one that infer-germline wrote")
        summary = read_summary(folder / "summary.json", reference.species)
        called = read_genotype(folder / "genotype.tsv", objection)
        return Result(
            Genotype(tuple(called), (), summary),
            _hints(folder / "candidates.tsv"),
            _haplotypes(folder / "haplotype.tsv", called),
            _clones(folder / "summary.json", summary),
        )

    return read


def saved_fingerprints(folder: Path, result: Result) -> list[Fingerprint]:
    """One for each file of the run. An early release kept none, so its run counts as one sample."""
    summary = result.genotype.summary
    try:
        if saved := [from_json(each) for each in summary.get("samples", ())]:
            return saved
        records = summary["records"]
        return [Fingerprint("all", int(records["input"]), records["used"], {})]
    except (KeyError, OverflowError, TypeError, ValueError):
        cause = "is a damaged summary: its samples are not as infer-germline wrote them"
        raise InputError(folder / "summary.json", cause) from None


def _clones(path: Path, summary: Mapping[str, Any]) -> dict[str, int]:
    try:
        return {locus: int(counts["clones"]) for locus, counts in summary["loci"].items()}
    except (AttributeError, KeyError, OverflowError, TypeError, ValueError):
        raise InputError(path, "is a damaged summary: each of loci must have clones") from None


def _hints(path: Path) -> list[Hint]:
    """Most candidates are rejected, and to parse them all would take most of the time."""
    rows = read_table(path, ("status", *Hint._fields)) if path.is_file() else []
    return [
        Hint(row.text("locus"), row.text("sequence").upper(), row.integer("clones"))
        for row in rows
        if row.text("status") == POSSIBLE
    ]


def _haplotypes(path: Path, called: Sequence[Finding]) -> list[Haplotype]:
    columns = ("locus", "gene", "segment", "chromosome", "status", "allele")
    findings = {(finding.allele.locus, finding.allele.name): finding for finding in called}
    loci: dict[str, list[Placement]] = {}
    for row in read_table(path, columns) if path.is_file() else []:
        locus, gene, segment, chromosome, status, allele = map(row.text, columns)
        side = row.integer("chromosome") if chromosome else None
        if side not in (None, *CHROMOSOMES):
            raise row.error(f"chromosome must be 1, 2 or empty, not {side}")
        finding = findings.get((locus, allele))
        if status == DELETED or (side and finding):
            placement = Placement(gene, segment, side, status, finding=finding)
            loci.setdefault(locus, []).append(placement)
    return [Haplotype(locus, tuple(own), False, ()) for locus, own in loci.items()]
