"""Runs the `python` and `console` blocks of each page in order, in a folder with the examples."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from support import COMMAND, ROOT, on_ranks

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")), ROOT / "studies" / "README.md"]
BLOCK = re.compile(r"^```(python|console|toml)\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(page.read_text())], ids=lambda page: page.name)
def test_examples(page, cli):
    for folder in ("studies/examples", "studies/cases", "meshes"):
        shutil.copytree(ROOT / folder, folder)
    namespace = {}
    for language, code in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            if named := re.match(r"# (\w+\.py)\n", code):  # its first line names a file that later commands use
                Path(named[1]).write_text(code, encoding="utf-8")
            exec(code, namespace)
        elif language == "toml":  # its first line names the file
            Path(code.split()[1]).write_text(code, encoding="utf-8")
        else:
            for example in code.split("$ ")[1:]:
                line, *shown = example.splitlines()
                printed = run(shlex.split(line, comments=True), cli, 2 if line.endswith("# exits with 2") else 0)
                assert [text for text in shown if text not in printed.splitlines()] == []


def run(words, cli, status):
    if words[0] == "mpiexec":
        done = on_ranks(words[2], *COMMAND, *words[4:])
        assert done.returncode == 0, done.stderr
        return done.stdout
    assert words[0].endswith("tensiolyte")
    done = cli("", *words[1:])
    assert done.status == status, done.err
    return done.out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
