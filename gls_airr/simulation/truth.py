"""The true annotation of simulated reads, as AIRR columns."""

import numpy as np

from gls_airr.bases import UNKNOWN, Ints, count_true, differ
from gls_airr.simulation import text
from gls_airr.simulation.hypermutation import apply_indels
from gls_airr.simulation.layout import Block, Layout
from gls_airr.simulation.lineages import Cells
from gls_airr.simulation.recombination import has_stop
from gls_airr.simulation.sequencing import Reads


def truth_columns(
    layout: Layout, ids: list[str], sequences: list[str], cells: Cells, reads: Reads
) -> dict[str, list[str]]:
    """The alignments describe the read. The other columns describe the cell that it came from."""
    v, d, j = cells.alleles.T
    core = slice(layout.cysteine + 3)
    mutations = count_true(differ(cells.rows[:, core], cells.naive[:, core]))
    expressed = cells.rows.copy()
    apply_indels(expressed, cells.naive.copy(), cells.indels)
    in_frame = text.base_counts(expressed[:, : layout.junction.stop]) % 3 == 0
    stop = has_stop(expressed)
    junction = cells.rows[:, layout.junction]
    germline = reads.germline.copy()
    for block in (layout.n1, layout.n2):
        np.putmask(germline[:, block], germline[:, block] < UNKNOWN, UNKNOWN)
    empty = [""] * len(ids)
    return {
        "sequence_id": ids,
        "sequence": sequences,
        "rev_comp": ["F"] * len(ids),
        "productive": _pick(["F", "T"], (in_frame & ~stop).view(np.uint8)),
        "locus": _pick([item.allele.locus for item in layout.v.alleles], v),
        "v_call": _calls(layout.v, v),
        "d_call": _calls(layout.d, d),
        "j_call": _calls(layout.j, j),
        "sequence_alignment": text.alignments(reads.aligned),
        "germline_alignment": text.alignments(germline),
        "junction": text.sequences(junction),
        "junction_aa": text.translations(junction),
        "junction_length": _numbers(text.base_counts(junction)),
        "v_cigar": empty,
        "d_cigar": empty,
        "j_cigar": empty,
        "np1_length": _numbers(text.base_counts(cells.naive[:, layout.n1])),
        "np2_length": _numbers(text.base_counts(cells.naive[:, layout.n2])),
        "clone_id": list(map(str, (cells.clone + 1).tolist())),
        "v_mutation_count": _numbers(mutations),
        "v_indel_length": _numbers(cells.indels[:, 1]),
        "chimera_v_call": _calls(layout.v, reads.chimera_v),
        **({"chromosome": _numbers(cells.chromosome)} if layout.diploid else {}),
    }


def _pick(texts: list[str], chosen: Ints) -> list[str]:
    picked: list[str] = np.array(texts, object)[chosen].tolist()
    return picked


def _calls(block: Block, chosen: Ints) -> list[str]:
    return _pick([*(item.allele.name for item in block.alleles), ""], chosen)


def _numbers(values: Ints) -> list[str]:
    low, high = int(values.min()), int(values.max())
    return _pick(list(map(str, range(low, high + 1))), values - low)
