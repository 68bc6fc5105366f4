"""The marked parts of a Markdown page."""

import re
from collections.abc import Mapping


def rewritten(page: str, parts: Mapping[str, str]) -> str:
    """The page, with each part between `<!-- begin NAME -->` and `<!-- end NAME -->`."""
    for name, text in parts.items():
        marked = re.search(f"<!-- begin {name} -->\n(.*?)<!-- end {name} -->", page, re.DOTALL)
        if not marked:
            raise SystemExit(f"the page has no markers for {name!r}")
        page = f"{page[: marked.start(1)]}\n{text}\n\n{page[marked.end(1) :]}"
    return page
