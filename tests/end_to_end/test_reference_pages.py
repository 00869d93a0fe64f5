"""The generated pages of the manual must match the program."""

from harness import SOURCE, morphogen


def test_each_model_has_a_current_page():
    names = [line.split()[0] for line in morphogen("models").stdout.splitlines()]
    names += ["ensemble", "evolve", "catalyst"]
    pages = SOURCE / "docs" / "reference"
    assert sorted(page.stem for page in pages.glob("*.md")) == sorted(names)
    for name in names:
        current = morphogen("describe", name, "--markdown").stdout
        assert (pages / f"{name}.md").read_text() == current, (
            f"run: build/bin/morphogen describe {name} --markdown > docs/reference/{name}.md")
