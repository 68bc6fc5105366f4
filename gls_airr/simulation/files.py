"""A simulated sample as a folder of files."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from gls_airr.formats.compression import gzip_member
from gls_airr.formats.fasta import write_fasta
from gls_airr.formats.staging import staged_directory
from gls_airr.formats.tables import escape_cells, format_rows, write_table
from gls_airr.simulation.chromosomes import HAPLOTYPE_COLUMNS, true_haplotype
from gls_airr.simulation.repertoire import Simulator

READS = "reads.fasta.gz"
TRUTH_TABLE = "truth.tsv.gz"
TRUE_V = "truth_v.fasta"
TRUE_V_WHOLE = "truth_v_whole.fasta"
TRUE_D = "truth_d.fasta"
TRUE_J = "truth_j.fasta"
TRUE_HAPLOTYPE = "truth_haplotype.tsv"


def write_sample(
    simulator: Simulator, directory: Path, truth_table: bool = True, inputs: Sequence[Path] = ()
) -> None:
    # A table is named even when it is skipped, so that one from an earlier run is removed.
    names = [READS, TRUTH_TABLE, TRUE_V, TRUE_V_WHOLE, TRUE_D, TRUE_J, TRUE_HAPLOTYPE]
    with staged_directory(directory, names, inputs) as folder, ExitStack() as files:
        reads = files.enter_context(open(folder / READS, "wb"))
        table = files.enter_context(open(folder / TRUTH_TABLE, "wb")) if truth_table else None
        for number, chunk in enumerate(simulator.chunks(truth_table)):
            records = map(">{}\n{}\n".format, chunk.ids, chunk.sequences)
            reads.write(gzip_member("".join(records).encode("ascii")))
            if table:
                header = format_rows([[name] for name in chunk.truth]) if number == 0 else b""
                columns = [
                    escape_cells(cells) if name.endswith("_call") else cells
                    for name, cells in chunk.truth.items()
                ]
                table.write(gzip_member(header + format_rows(columns)))
        write_fasta(folder / TRUE_V, simulator.true_set("V", whole=False).items())
        write_fasta(folder / TRUE_V_WHOLE, simulator.true_set("V").items())
        write_fasta(folder / TRUE_D, simulator.true_set("D").items())
        write_fasta(folder / TRUE_J, simulator.true_set("J").items())
        if simulator.genotype.diploid:
            rows = true_haplotype(simulator.genotype, simulator.reference)
            write_table(folder / TRUE_HAPLOTYPE, HAPLOTYPE_COLUMNS, rows)
