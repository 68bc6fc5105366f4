"""Bases that are not the subject's: finding them, and blanking them so that nothing sees them."""
