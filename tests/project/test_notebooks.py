"""What nbval does not see: missing outputs, pairs out of step, and the plain notebooks."""

import re
from pathlib import Path

import jupytext
import nbformat
import pytest

from tools.plain import plain_notebook

ROOT = Path(__file__).parents[2]
CHAPTERS = sorted({path.stem for path in (ROOT / "notebooks").glob("[0-9]*.*")})


@pytest.fixture(params=CHAPTERS)
def path(request):
    return ROOT / "notebooks" / f"{request.param}.ipynb"


def test_the_pair_is_in_step(path):
    source, stored = (
        [
            (c.cell_type, c.source, c.metadata.get("tags"), c.metadata.get("mystnb"))
            for c in nb.cells
        ]
        for nb in (jupytext.read(path.with_suffix(".py")), nbformat.read(path, 4))
    )
    assert source == stored, "run 'make refresh'"


def test_outputs_are_stored(path):
    code = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    assert [c.execution_count for c in code] == list(range(1, len(code) + 1)), "run 'make refresh'"
    for cell in code:
        drawn = any("image/png" in output.get("data", {}) for output in cell.outputs)
        described = cell.metadata.get("mystnb", {})
        assert drawn == ("figure" in described) == ("image" in described), cell.source
        assert cell.outputs or "solution" not in cell.metadata.get("tags", [])
        assert all(output.get("name") != "stderr" for output in cell.outputs)


def test_the_chapter_is_in_the_book(path):
    assert f"notebooks/{path.stem}\n" in (ROOT / "_toc.yml").read_text()


def test_the_plain_notebook_has_no_myst(path):
    notebook = plain_notebook(path)
    nbformat.validate(notebook)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            assert not re.search(r"\{[\w:]+\}`|:::|```\{|\.\./book", cell.source)


def test_the_handout_has_the_exercises_without_their_solutions(path):
    cells = nbformat.read(path, 4).cells
    solutions = [cell.source for cell in cells if "solution" in cell.metadata.get("tags", [])]
    handout = [cell.source for cell in plain_notebook(path, solutions=False).cells]
    assert handout.count("# Your solution") == len(solutions) in (2, 3)
    assert not any(solution in source for solution in solutions for source in handout)


def test_the_readme_quotes_the_books_figures():
    chapter = plain_notebook(ROOT / "notebooks" / "12_which_average.ipynb")
    text = " ".join(" ".join(cell.source for cell in chapter.cells).split())
    rank, spectral = re.search(r"recovers (\d+%) of .*?spectral averages (\d+%)", text).groups()
    readme = (ROOT / "README.md").read_text("utf-8")
    assert f"recovers {rank} of a planted backbone, against {spectral}" in readme
