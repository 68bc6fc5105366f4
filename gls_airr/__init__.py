"""Find the germline V alleles that one individual carries."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gls_airr.errors import GlsAirrError
from gls_airr.version import __version__

if TYPE_CHECKING:
    from gls_airr.inference.genotype import Genotype
    from gls_airr.inference.settings import Settings
    from gls_airr.pipeline import infer_germline

__all__ = ["Genotype", "GlsAirrError", "Settings", "__version__", "infer_germline"]

# Loaded on first use, so that a tool's --help does not wait for NumPy.
_HOMES = {
    "Genotype": "gls_airr.inference.genotype",
    "Settings": "gls_airr.inference.settings",
    "infer_germline": "gls_airr.pipeline",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'gls_airr' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
