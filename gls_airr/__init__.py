"""Find the germline alleles that one individual carries."""

import logging
from importlib import import_module
from typing import TYPE_CHECKING, Any

from gls_airr.errors import GlsAirrError
from gls_airr.version import __version__

if TYPE_CHECKING:
    from gls_airr.germline import Allele
    from gls_airr.inference.evidence import Evidence, SiteEvidence
    from gls_airr.inference.findings import Finding
    from gls_airr.inference.genotype import Genotype
    from gls_airr.inference.settings import (
        BinOptions,
        CallOptions,
        CloneOptions,
        ClusterOptions,
        PruneOptions,
        ReadOptions,
        RefineOptions,
        Settings,
        TemplateOptions,
    )
    from gls_airr.pipeline import infer_genotype, infer_germline
    from gls_airr.result import Result, load_result

__all__ = [
    "Allele",
    "BinOptions",
    "CallOptions",
    "CloneOptions",
    "ClusterOptions",
    "Evidence",
    "Finding",
    "Genotype",
    "GlsAirrError",
    "PruneOptions",
    "ReadOptions",
    "RefineOptions",
    "Result",
    "Settings",
    "SiteEvidence",
    "TemplateOptions",
    "__version__",
    "infer_genotype",
    "infer_germline",
    "load_result",
]

# Loaded on first use, so that a tool's --help does not wait for NumPy.
_HOMES = {
    "Allele": "germline",
    **dict.fromkeys(("Evidence", "SiteEvidence"), "inference.evidence"),
    "Finding": "inference.findings",
    "Genotype": "inference.genotype",
    **{name: "inference.settings" for name in __all__ if name.endswith(("Options", "Settings"))},
    **dict.fromkeys(("infer_genotype", "infer_germline"), "pipeline"),
    **dict.fromkeys(("Result", "load_result"), "result"),
}

# Nothing is printed until the program sets up logging.
logging.getLogger(__name__).addHandler(logging.NullHandler())


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'gls_airr' has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
