"""What was run, on which reference, and a paragraph for a paper."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

from gls_airr.germline import Reference
from gls_airr.inference.genotype import Genotype, allele_counts
from gls_airr.inference.settings import Settings
from gls_airr.loci import LOCUS, SEGMENTS
from gls_airr.options import flag_name
from gls_airr.reference.bundle import IMGT, OGRDB
from gls_airr.reporting.drawing.document import Block, Facts, Heading, Paragraph, Section
from gls_airr.reporting.evidence.census import Census
from gls_airr.reporting.evidence.profile_use import ProfileUse, profile_use
from gls_airr.reporting.wording import counted, listed, percent
from gls_airr.version import __version__

_PAPER = (
    "Ralph DK, Matsen FA IV (2019). Per-sample immunoglobulin germline inference from B cell "
    "receptor deep sequencing data. PLoS Comput Biol 15(7): e1007133. "
    "doi:10.1371/journal.pcbi.1007133"
)
_NUMBERING = (
    "Lefranc MP, Pommié C, Ruiz M, et al. (2003). IMGT unique numbering for immunoglobulin and "
    "T cell receptor variable domains and Ig superfamily V-like domains. Dev Comp Immunol 27(1): "
    "55–77. doi:10.1016/S0145-305X(02)00039-3"
)
_OGRDB = (
    "Lees W, Busse CE, Corcoran M, et al. (2020). OGRDB: a reference database of inferred immune "
    "receptor genes. Nucleic Acids Res 48(D1): D964–D970. doi:10.1093/nar/gkz822"
)
_IMGT = (
    "Lefranc MP, et al. IMGT, the international ImMunoGeneTics information system. "
    "https://www.imgt.org. Its sequences are used under CC BY 4.0."
)
_DATABASES = {OGRDB: ("Lees et al. 2020", _OGRDB), IMGT: ("Lefranc et al.", _IMGT)}


def methods_section(
    genotype: Genotype, reference: Reference, censuses: Mapping[str, Census]
) -> Section:
    summary = genotype.summary
    sources = _sources(reference, censuses)
    cited = [_DATABASES[d] for d in _DATABASES if any(s.startswith(f"{d} ") for s in sources)]
    citations, papers = [short for short, _ in cited], [full for _, full in cited]
    blocks: list[Block] = [
        Facts(list(_facts(summary, reference, sources, _mutates(genotype)))),
        Heading("For a paper's Methods"),
        Paragraph(" ".join(_paragraph(genotype, censuses, sources, citations))),
        *(Paragraph(text, "note") for text in (_PAPER, _NUMBERING, *papers)),
    ]
    return Section("Methods", "methods", blocks)


def _sources(reference: Reference, censuses: Mapping[str, Census]) -> list[str]:
    """Less the bundled releases of loci that the sample does not have."""
    called = [finding for census in censuses.values() for finding in census.called]
    loci = {finding.allele.locus for finding in called}
    alleles = [*(a for a in reference.alleles if a.locus in loci), *(f.allele for f in called)]
    statements = reference.statements
    used = [statements[a.sequence].release for a in alleles if a.sequence in statements]
    unused = {statement.release for statement in statements.values()} - set(used)
    return [s for s in dict.fromkeys([*reference.sources, *used]) if s and s not in unused]


def _flags(options: Mapping[str, Any]) -> dict[str, str]:
    flat: dict[str, Any] = {}
    for name, value in options.items():
        flat.update(value if isinstance(value, dict) else {name: value})
    if "refine" in flat:
        flat["no_refine"] = not flat.pop("refine")
    return {
        flag_name(name): ("off", "on")[value] if isinstance(value, bool) else str(value) or "unset"
        for name, value in flat.items()
    }


def _changed(options: Mapping[str, Any]) -> str:
    defaults = _flags(asdict(Settings()))
    return " ".join(
        flag if defaults.get(flag) == "off" else f"{flag} {value}"
        for flag, value in _flags(options).items()
        if value != defaults.get(flag)
    )


def _facts(
    summary: Mapping[str, Any], reference: Reference, sources: list[str], mutates: bool
) -> Iterator[tuple[str, str]]:
    version = summary.get("version")
    if version == __version__:
        yield "Version", f"gls-airr {version}"
    else:
        inference = f"from {version}" if version else "from a version that was not recorded"
        yield "Version", f"the report is from gls-airr {__version__}, and the genotype {inference}"
    if "options" in summary:
        changed = _changed(summary["options"])
        options = f"{changed}, and otherwise the defaults" if changed else "the defaults"
        yield "Options", f"{options}; the summary JSON has every value"
    else:
        yield "Options", "not recorded; give --summary to show them, and the run's warnings"
    yield "Species", reference.organism.name if reference.organism else reference.species
    yield "Reference", "; ".join(sources) or "not recorded"
    if mutates and (profile := profile_use(summary)):
        yield "Mutation profile", _profile_text(profile)
    sizes = [f"{len(reference.select(segment)):,} {segment}" for segment in SEGMENTS]
    yield "Reference alleles", f"{listed(sizes)}, over all loci"
    if reference.dropped:
        reasons = Counter(dropped.reason for dropped in reference.dropped).most_common()
        yield "Records not used", "; ".join(f"{reason} ({count:,})" for reason, count in reasons)


def _profile_text(profile: ProfileUse) -> str:
    if not profile.name:
        return "none; the rate of each mutation was estimated from this sample"
    weights = [f"{percent(weight)} in {locus}" for locus, weight in profile.trust.items()]
    return profile.name + f"; this sample gave it a weight of {listed(weights)}" * bool(weights)


def _mutates(genotype: Genotype) -> bool:
    return any(LOCUS[finding.allele.locus].mutates for finding in genotype.called)


def _refinement(profile: ProfileUse | None, threshold: float, mutates: bool) -> str:
    if profile is None:
        return (
            "The set was then refined by likelihood, counting each clone once, and a novel allele "
            f"was accepted at a confidence of {threshold} or more."
        )
    source = f"a mutation profile ({profile.name}) and " if profile.name else ""
    rates = f"mutation rates from {source}" if mutates else "error rates from "
    return (
        "The set was then refined, counting each clone once. Each allele was weighed against "
        f"{'hypermutation, ' * mutates}sequencing error, PCR chimeras and clonal expansion, with "
        f"{rates}the sample itself. A novel allele was accepted at a posterior probability of "
        f"{threshold} or more, if no filter flagged it."
    )


def _paragraph(
    genotype: Genotype, censuses: Mapping[str, Census], sources: list[str], citations: list[str]
) -> Iterator[str]:
    summary = genotype.summary
    options = summary.get("options", {})
    used = [census for census in censuses.values() if census.called]
    records = counted(sum(len(census.repertoire) for census in used), "sequence")
    clones = counted(sum(len(census.representatives) for census in used), "clone")
    program = f"gls-airr {summary.get('version', '')}".strip()
    yield (
        f"Germline {listed([census.locus for census in used])} alleles were inferred from "
        f"{records} ({clones}) with {program}, which builds on the method of Ralph and Matsen "
        "(2019)."
    )
    if sources:
        citation = f" ({'; '.join(citations)})" if citations else ""
        yield f"The reference was {'; '.join(sources)}{citation}."
    if "refine" in options:
        changes = "mutations" if _mutates(genotype) else "mismatches"
        yield (
            f"Candidate alleles were found from the accumulation of {changes} at each position"
            + (", and by clustering." if options.get("cluster") else ".")
        )
    threshold = options.get("refinement", {}).get("min_novel_confidence")
    if options.get("refine") and threshold:
        yield _refinement(profile_use(summary), threshold, _mutates(genotype))
    if genotype.alleles("D"):
        yield "D alleles were inferred from the junctions, allowing for trimming and added bases."
    if options:
        changed = _changed(options)
        yield f"Options were the defaults{f', except for {changed}' if changed else ''}."
    novel = sum(finding.novel for finding in genotype.called)
    yield (
        f"The genotype has {allele_counts(genotype.called)}, of which "
        f"{novel or 'none'} {'are' if novel > 1 else 'is'} novel. V positions follow the IMGT "
        "numbering (Lefranc et al. 2003)."
    )
