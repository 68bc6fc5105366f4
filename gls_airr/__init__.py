"""Find the germline alleles that one individual carries."""

import logging
from importlib import import_module
from typing import TYPE_CHECKING, Any

from gls_airr.errors import GlsAirrError
from gls_airr.version import __version__

if TYPE_CHECKING:
    from gls_airr.germline import Allele
    from gls_airr.inference.genotype import Evidence, Finding, Genotype, SiteEvidence
    from gls_airr.inference.settings import ReadOptions, RefineOptions, Settings
    from gls_airr.pipeline import infer_genotype, infer_germline
    from gls_airr.result import Result, load_result

__all__ = [
    "Allele",
    "Evidence",
    "Finding",
    "Genotype",
    "GlsAirrError",
    "ReadOptions",
    "RefineOptions",
    "Result",
    "Settings",
    "SiteEvidence",
    "__version__",
    "infer_genotype",
    "infer_germline",
    "load_result",
]

# Loaded on first use, so that a tool's --help does not wait for NumPy.
_HOMES = {
    "Allele": "germline",
    **dict.fromkeys(("Evidence", "Finding", "Genotype", "SiteEvidence"), "inference.genotype"),
    **dict.fromkeys(("ReadOptions", "RefineOptions", "Settings"), "inference.settings"),
    **dict.fromkeys(("infer_genotype", "infer_germline"), "pipeline"),
    **dict.fromkeys(("Result", "load_result"), "result"),
}

# Nothing is printed until the program sets up logging.
logging.getLogger(__name__).addHandler(logging.NullHandler())


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'gls_airr' has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
