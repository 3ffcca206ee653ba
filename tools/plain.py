"""Turn the chapters into notebooks that read cleanly in plain JupyterLab.

    python -m tools.plain FOLDER [--no-solutions]

The sources use a little MyST that only the book understands: glued numbers, admonitions, and
captions in cell metadata. Here all of it becomes ordinary Markdown.
"""

import argparse
import re
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

CHAPTERS = Path(__file__).parents[1] / "notebooks"


def plain_notebook(path: Path, solutions: bool = True) -> NotebookNode:
    """Convert one executed chapter."""
    notebook = nbformat.read(path, as_version=4)
    numbers = {
        output.metadata.scrapbook.name: float(next(iter(output.data.values())))
        for cell in notebook.cells
        for output in cell.get("outputs", [])
        if "scrapbook" in output.get("metadata", {})
    }
    cells = []
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        caption = cell.metadata.get("mystnb", {}).get("figure", {}).get("caption")
        if "remove-cell" in tags:  # these only glue numbers, which now stand in the text
            continue
        if "solution" in tags and not solutions:
            cells.append(new_code_cell("# Your solution"))
            continue
        if cell.cell_type == "markdown":
            cell.source = _plain_markdown(cell.source, numbers)
        folded = {"hide-input", "hide-cell"} & set(tags)
        cell.metadata = {"jupyter": {"source_hidden": True}} if folded else {}
        if "solution" in tags:
            cell.source = "# Solution\n" + cell.source
            cell.metadata["jupyter"]["outputs_hidden"] = cell.metadata["collapsed"] = True
        cells.append(cell)
        if caption:
            cells.append(new_markdown_cell(f"*{caption}*"))
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"
    notebook.cells = cells
    return notebook


def _plain_markdown(text: str, numbers: dict[str, float]) -> str:
    def quote(match: re.Match) -> str:
        lines = [f"**{match[1]}**", "", *match[2].splitlines()]
        return "\n".join(f"> {line}".rstrip() for line in lines)

    text = re.sub(r"\{glue:text\}`(\w+):(.+?)`", lambda m: format(numbers[m[1]], m[2]), text)
    admonition = r"^:::\{admonition\} ([^\n]+)\n(?::class: \w+\n)?(.*?)\n:::$"
    text = re.sub(admonition, quote, text, flags=re.DOTALL | re.MULTILINE)
    text = re.sub(r"\[([^\]]+)\]\(\.\./book/[^)]+\)", r"\1", text)  # pages that do not come along
    return re.sub(r"(\.ipynb)#[\w-]+\)", r"\1)", text)


def main() -> None:
    """Write every chapter into a folder. A notebook that is there already is kept."""
    parser = argparse.ArgumentParser(description=main.__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--no-solutions", action="store_true")
    args = parser.parse_args()
    args.folder.mkdir(parents=True, exist_ok=True)
    for source in sorted(CHAPTERS.glob("*.ipynb")):
        target = args.folder / source.name
        if target.exists():
            print(f"Kept {target}; delete it to get a fresh copy.")
        else:
            nbformat.write(plain_notebook(source, not args.no_solutions), target)
            print(f"Wrote {target}")


if __name__ == "__main__":
    main()
