"""Real subjects, each started from another species' set as if its own had none.

    python -m benchmarks.new_species [CASE...] [--profiles DIR]

It needs the public samples and tools. DIR has a profile learned without each person, as
<person>.tsv; with no DIR, people are run with no profile.
"""

import argparse
import sys
import time
from collections.abc import Iterable, Iterator
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.data.location import DATA, TOOLS
from gls_airr import Genotype, infer_genotype
from gls_airr.formats.fasta import write_fasta
from gls_airr.germline import Allele
from gls_airr.inference.genotype_tables import write_alleles
from gls_airr.loci import LOCUS, D, J, V
from gls_airr.reference.loading import load_reference

DONOR3 = Path("real/donor3")
NAIVE, SWITCHED = ("s2", "s24", "s27"), ("s2", "s6", "s21", "s27")
# The clones that make an allele well supported.
WELL_SUPPORTED = 10


class Runs:
    def __init__(self, scratch: Path, profiles: Path | None) -> None:
        sys.path.insert(0, str(TOOLS))
        self.scorer = import_module("score_set")
        self.scratch, self.profiles = scratch, profiles
        human = load_reference("human")
        families = {a.name[:5]: a for a in reversed(human.select("V", "IGH"))}
        self.families = self._file("one human allele a family", families.values())
        self.macaque = self._file("macaque IGHV", load_reference("macaque").select("V", "IGH"))
        self.human = self._file("human", (a for a in human.alleles if LOCUS[a.locus].mutates))

    def _file(self, name: str, alleles: Iterable[Allele]) -> Path:
        write_alleles(self.scratch / name, alleles, gapped=True)
        return self.scratch / name

    def _heavy(self, path: Path, classes: tuple[str, ...]) -> Path:
        reads = self.scorer.read_fasta(path).items()
        write_fasta(self.scratch / "reads", [r for r in reads if r[0].endswith(classes)])
        return self.scratch / "reads"

    def _person(self, who: str, cells: str, reads: Path, reference: Path, truth: Path) -> str:
        profile = self.profiles / f"{who}.tsv" if self.profiles else "none"
        result = infer_genotype(reads, reference=reference, profile=profile)
        known = {n: s for n, s in self.scorer.read_fasta(truth).items() if n.startswith("IGH")}
        score = self.scorer.score(known, {a.name: a.sequence for a in result.alleles("V")})
        return f"{who}, {cells}, from {reference.name}: {score}"

    def _donor3(self, cells: str, reference: Path) -> str:
        folder = DATA / DONOR3
        reads, truth = folder / f"{cells}_IGH.fasta.gz", folder / "truth_IGH.fasta"
        return self._person("donor3", cells, reads, reference, truth)

    def naive(self) -> Iterator[str]:
        yield self._donor3("naive", self.macaque)
        for who in NAIVE:
            folder = DATA / "people" / who
            reads = self._heavy(folder / "PB_B.fasta.gz", ("IGHM", "IGHD"))
            yield self._person(who, "IgM and IgD", reads, self.macaque, folder / "truth.fasta")
        yield self._donor3("naive", self.families)

    def memory(self) -> Iterator[str]:
        yield self._donor3("memory", self.families)

    def switched(self) -> Iterator[str]:
        for who in SWITCHED:
            folder = DATA / "people" / who
            reads = self._heavy(folder / "switched.fasta.gz", ("IGHG", "IGHA", "IGHE"))
            yield self._person(who, "switched", reads, self.macaque, folder / "truth.fasta")

    def macaques(self) -> Iterator[str]:
        yield self._animal(DATA / "real/macaque/43F.fasta.gz", "macaque")

    def mice(self) -> Iterator[str]:
        yield self._animal(DATA / "real/mouse/c57bl6_WT_1.fasta.gz", "mouse-c57bl6")

    def _animal(self, reads: Path, species: str) -> str:
        own, far = (
            infer_genotype(reads, species=species),
            infer_genotype(reads, reference=self.human),
        )
        supported = [f.allele for f in own.called if f.evidence.clones >= WELL_SUPPORTED]
        return f"{reads.name}, from human: " + "; ".join(
            f"{segment.name}: {sum(_among(a, far, segment.name) for a in wanted)} of {len(wanted)} "
            f"well supported, and {len(others)} that the {species} set does not give {others}"
            for segment in (V, D, J)
            for wanted in [[a for a in supported if a.kind is segment]]
            for others in [
                [a.name for a in far.alleles(segment.name) if not _among(a, own, segment.name)]
            ]
        )


def _among(allele: Allele, genotype: Genotype, segment: str) -> bool:
    """V through its cysteine; a D or J may be shorter at its trimmed ends."""
    others = genotype.alleles(segment)
    if allele.kind.numbered:
        return any(allele.core == other.core for other in others)
    return any(allele.sequence in o.sequence or o.sequence in allele.sequence for o in others)


def main() -> None:
    cases = ("naive", "memory", "switched", "macaques", "mice")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=cases, metavar="CASE", help=", ".join(cases))
    parser.add_argument("--profiles", type=Path, metavar="DIR")
    args = parser.parse_args()
    if unknown := set(args.cases) - set(cases):
        parser.error(f"no such case: {', '.join(sorted(unknown))}")
    with TemporaryDirectory() as scratch:
        runs, start = Runs(Path(scratch), args.profiles), time.process_time()
        for line in (line for case in args.cases for line in getattr(runs, case)()):
            print(f"{line} ({time.process_time() - start:.0f} CPU s)", flush=True)
            start = time.process_time()


if __name__ == "__main__":
    main()
