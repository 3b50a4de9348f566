"""The manual's Python blocks and its links."""

import contextlib
import io
import re
from pathlib import Path

import pytest

from models import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", [p for p in PAGES if "```python" in p.read_text()], ids=lambda p: p.stem)
def test_a_page_s_blocks_run_and_print_what_its_comments_show(
    page: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch, capfd: pytest.CaptureFixture[str]
) -> None:
    monkeypatch.chdir(tmp_path)
    text, names = page.read_text(), {"__name__": "page"}
    for block in re.finditer(r"```python\n(.*?)```", text, re.DOTALL):
        code = compile("\n" * text.count("\n", 0, block.start(1)) + block[1], str(page), "exec")
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(code, names)  # noqa: S102
        assert printed.getvalue().splitlines() == re.findall(r"^print\(.*  # (.*)$", block[1], re.MULTILINE)
    if page.stem == "tutorial":
        ending = capfd.readouterr().out.split("These cannot hold together")[1]
        assert "row order >= 10" in ending
        assert re.search(r"heat <= 50(\.0\d*)?, from 36", ending)


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)$", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.stem)
def test_every_link_within_the_project_leads_somewhere(page: Path) -> None:
    for path, anchor in re.findall(r"(?<!\[)\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists()
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"
