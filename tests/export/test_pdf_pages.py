import pytest

from regional.export._blocks import Block
from regional.export._pdf import write_pdf
from tests.pdf_text import page_texts


@pytest.mark.parametrize("kind", ["text", "table"])
def test_the_last_page_is_never_a_few_lines(kind, tmp_path):
    counts = set()
    for lines in range(40, 70):
        words = [f"line{index}" for index in range(lines)]
        blocks = [Block("text", word) for word in words]
        if kind == "table":
            blocks = [Block("table", rows=[[word] for word in words])]
        write_pdf(tmp_path / "a.pdf", "Title", [[Block("h2", "Heading"), *blocks]])
        pages = page_texts(tmp_path / "a.pdf")
        assert set(words) <= set(" ".join(pages).split())
        assert pages[-1].count("line") >= 8
        assert f"{len(pages)}/{len(pages)}" in pages[-1]
        counts.add(len(pages))
    assert counts == {1, 2}


@pytest.mark.parametrize("rows", [17, 30])
def test_headings_stay_with_their_table(rows, tmp_path):
    headings = [Block("h2", "Heading"), Block("caption", "Note"), Block("caption", "Caption")]
    table = Block("table", rows=[[f"row{index}"] for index in range(rows)])
    for lines in range(30, 46, 3):
        write_pdf(
            tmp_path / "a.pdf", "Title", [[Block("text", "line")] * lines, [*headings, table]]
        )
        (page,) = (text for text in page_texts(tmp_path / "a.pdf") if "Heading" in text)
        assert "row1" in page
