"""The report and the standard exports of one genotype."""

import html
import json
from collections.abc import Sequence
from pathlib import Path

from reportlab.pdfgen.canvas import Canvas  # type: ignore[import-untyped]

from gls_airr.germline import Reference
from gls_airr.inference.genotype import Genotype
from gls_airr.inference.sample import Sample

REPORT_FILES = (
    *("report.html", "report.pdf"),
    *("genotype.airr.json", "germline_set.airr.json", "ogrdb_genotype.csv"),
)


def default_sample_name(paths: Sequence[Path]) -> str:
    return Path(paths[0]).name.partition(".")[0] or "sample"


def write_report(
    directory: Path, sample: Sample, reference: Reference, genotype: Genotype, sample_name: str
) -> None:
    names = [finding.allele.name for finding in genotype.called]
    text = html.escape("\n".join([sample_name, *names]))
    (directory / "report.html").write_text(f"<!DOCTYPE html><pre>{text}</pre>", "utf-8")
    canvas = Canvas(str(directory / "report.pdf"), invariant=True)
    canvas.drawString(50, 800, f"{len(names)} alleles")
    canvas.save()
    (directory / "genotype.airr.json").write_text(json.dumps({"GenotypeSet": []}))
    (directory / "germline_set.airr.json").write_text(json.dumps({"GermlineSet": []}))
    (directory / "ogrdb_genotype.csv").write_text("\n".join(["sequence_id", *names]), "utf-8")
