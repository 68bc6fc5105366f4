"""Reads annotated against a set, as in `rearrangements.tsv.gz`, and set beside their truth."""

from collections.abc import Sequence
from statistics import fmean

from gls_airr.alignment.aligner import Aligner
from gls_airr.alignment.annotate import CHUNK
from gls_airr.alignment.rearrangements import COLUMNS, annotation_text
from gls_airr.comparison.naive import naive_distance
from gls_airr.germline import Reference

Columns = dict[str, list[str]]


def annotate(sequences: Sequence[str], reference: Reference) -> Columns:
    aligner = Aligner(reference)
    columns: Columns = {"v_call": [], "j_call": [], "germline_alignment": []}
    for start in range(0, len(sequences), CHUNK):
        pieces = annotation_text(aligner.align(sequences[start : start + CHUNK]))
        for name, cells in columns.items():
            # Each of the leading columns is a piece of its own.
            cells += pieces[COLUMNS.index(name)]
    return columns


def mean_naive_distance(true_germlines: Sequence[str], annotation: Columns) -> float:
    pairs = zip(true_germlines, annotation["germline_alignment"], strict=True)
    distances = (naive_distance(true, inferred) for true, inferred in pairs)
    return fmean(distance for distance in distances if distance is not None)
