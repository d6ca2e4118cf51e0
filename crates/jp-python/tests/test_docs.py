"""The examples of the manual, the README and the docstrings."""

import doctest
import re
from pathlib import Path

import pytest

import jp_query as jp

PACKAGE = Path(__file__).resolve().parents[1]
PAGES = [PACKAGE / "README.md", *sorted((PACKAGE / "../../docs").glob("python*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, request, tmp_path, monkeypatch):
    """A page's blocks run in order: `python` as a program, and `pycon` with its output checked."""
    blocks = re.findall(r"^```(python|pycon)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
    if any("SparkSession" in code for _, code in blocks):
        request.getfixturevalue("spark")
    monkeypatch.chdir(tmp_path)
    scope, runner = {}, doctest.DocTestRunner()
    for language, code in blocks:
        if language == "python":
            exec(code, scope)
        else:
            test = doctest.DocTestParser().get_doctest(code, scope, page.name, str(page), 0)
            runner.run(test, clear_globs=False)
            scope = test.globs
    assert runner.tries > 0
    assert runner.failures == 0


def test_docstrings():
    runner = doctest.DocTestRunner()
    for item in (jp, jp.Edit, jp.Pointer, jp.QuerySet):
        runner.run(
            doctest.DocTestParser().get_doctest(item.__doc__, vars(jp), item.__name__, "", 0)
        )
    assert runner.tries > 0
    assert runner.failures == 0
