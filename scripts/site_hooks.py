"""MkDocs hooks, by which pages that read well in the repository do so on the site too."""

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files


def on_files(files: Files, config: MkDocsConfig) -> None:
    """CONTRIBUTING.md lies outside docs/."""
    text = (Path(__file__).parents[1] / "CONTRIBUTING.md").read_text(encoding="utf-8")
    files.append(File.generated(config, "contributing.md", content=text.replace("](docs/", "](")))


def on_page_content(html: str, **_: object) -> str:
    # GitHub needs a bar in a table's code to be escaped, and MkDocs shows the backslash.
    html = re.sub(r"<td>.*?</td>", lambda cell: cell[0].replace("\\|", "|"), html)
    # manual.css keeps these on one line.
    html = re.sub(r"<td>(?=[^<]{1,16}</td>)", '<td class="short">', html)
    return re.sub(r"<code>(?=[^<]{1,26}</code>)", '<code class="short">', html)
