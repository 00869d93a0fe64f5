"""The generated pages of the manual must match the program, and be fit to read."""

import re

import pytest
from harness import INPUTS, SOURCE, morphogen
from matplotlib.image import imsave

PAGES = sorted((SOURCE / "docs" / "reference").glob("*.md"))
EXAMPLE = re.compile(r"```toml\n(.+?)\n```", re.DOTALL)
SENTENCES = re.compile(r"[A-Z].*\.")

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def test_each_model_has_a_current_page():
    names = [line.split()[0] for line in morphogen("models").stdout.splitlines()]
    names += ["ensemble", "evolve", "catalyst"]
    assert sorted(page.stem for page in PAGES) == sorted(names)
    for page in PAGES:
        name = page.stem
        assert page.read_text() == morphogen("describe", name, "--markdown").stdout, (
            f"run: build/bin/morphogen describe {name} --markdown > docs/reference/{name}.md")


@each_page
def test_each_table_has_a_purpose_and_an_example(page):
    chapters = page.read_text().split("\n## ")[1:]
    assert chapters
    for chapter in chapters:
        heading, purpose = chapter.split("\n\n")[:2]
        assert SENTENCES.fullmatch(purpose), f"call explain() on {heading}"
        opening = re.split("NAME|FIELD", heading.strip("`"))[0] if "[" in heading else "model = "
        assert opening in EXAMPLE.search(chapter)[1], f"the example does not show {heading}"


@each_page
def test_each_key_stands_once_with_sentences(page):
    rows = re.findall(r"^\| (`\S+`|) \| (?:\*If .*?:\* )?(.*?) \|", page.read_text(), re.MULTILINE)
    keys = [key for key, _ in rows if key]
    assert keys and len(keys) == len(set(keys))
    assert [meaning for _, meaning in rows if not SENTENCES.fullmatch(meaning)] == []


@each_page
def test_the_examples_make_a_valid_input(page, tmp_path):
    examples = tmp_path / "examples.toml"
    examples.write_text("\n".join(EXAMPLE.findall(page.read_text())))
    if page.stem == "reaction_diffusion":  # it names a picture and an earlier run
        imsave(tmp_path / "picture.png", [[0, 1]], cmap="gray")
        morphogen("run", INPUTS / "ligament" / "fig9b.toml", "--set", "time.end=1",
                  "--out", tmp_path / "output" / "earlier")
    morphogen("check", examples)
