"""Sphinx extension: plain notebooks as downloads, and no button or address that leads nowhere."""

from pathlib import Path
from typing import Any

import nbformat
from sphinx.application import Sphinx
from sphinx.config import Config

from tools.plain import plain_notebook


def set_buttons(app: Sphinx, config: Config) -> None:
    """Show the repository and launch buttons only once the repository has an address."""
    options = config.html_theme_options
    options["use_repository_button"] = bool(options.get("repository_url"))
    if not options.get("repository_url"):
        options["launch_buttons"] = {}


def drop_thebe(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Jupyter Book puts the address of thebe, which we do not use, on every page."""
    scripts = context.get("script_files", [])
    scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename}{s.attributes}".lower()]


def write_downloads(app: Sphinx, error: Exception | None) -> None:
    """Replace each chapter's download by its plain form."""
    if error is None:
        for download in Path(app.outdir, "_sources", "notebooks").glob("*.ipynb"):
            nbformat.write(plain_notebook(Path(app.srcdir, "notebooks", download.name)), download)


def setup(app: Sphinx) -> dict[str, bool]:
    """Connect the three steps."""
    app.connect("config-inited", set_buttons)
    app.connect("html-page-context", drop_thebe, priority=900)
    app.connect("build-finished", write_downloads)
    return {"parallel_read_safe": True}
