"""Find the germline V alleles that one individual carries."""

from gls_airr.version import __version__

__all__ = ["__version__"]
