"""Run chapters from their .py sources, and store the outputs in the paired notebooks.

    python -m tools.refresh [notebooks/01_trees.py ...]

Cell ids are fixed and no timings are kept, so an unchanged chapter gives the same bytes.
"""

import base64
import sys
from pathlib import Path

import jupytext
import nbformat
from nbclient import NotebookClient

ROOT = Path(__file__).parents[1]
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def refresh(source: Path) -> None:
    """Execute one chapter. The figure of a cell tagged "cover" is also saved for the README."""
    notebook = jupytext.read(source)
    folder = {"metadata": {"path": str(source.parent)}}
    NotebookClient(notebook, record_timing=False, coalesce_streams=True, resources=folder).execute()
    notebook.metadata = nbformat.from_dict(METADATA)
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        cell.metadata.pop("lines_to_next_cell", None)
        if "cover" in cell.metadata.get("tags", []):
            image = base64.b64decode(cell.outputs[0].data["image/png"])
            (ROOT / "book" / "cover.png").write_bytes(image)
    nbformat.write(notebook, source.with_suffix(".ipynb"))


if __name__ == "__main__":
    for path in map(Path, sys.argv[1:] or sorted((ROOT / "notebooks").glob("*.py"))):
        print(f"Running {path.name}", flush=True)
        refresh(path)
