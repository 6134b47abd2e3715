import base64

import pytest

from reportgen.render import pandoc, tree

PLAIN = ["*a* and $x^2$", "1. Mean", "# of days", "a^[note]", "[a]: b", "| a | b |", ": c"]


@pytest.mark.parametrize("opening", ["", "[", "`", "$", "$$", "*", '"', "^["])
def test_lines_read_together_are_as_if_read_alone(opening):
    closing = {"[": "](#x)", "^[": "]"}.get(opening, opening)
    lines = [f"\u2060 {line}" for line in (f"{opening}first", *PLAIN, f"last{closing}")]
    assert pandoc.read(lines) == pandoc.read([f"{line}\n" for line in lines])


def test_embedded_files_reach_the_page_unchanged():
    files = [base64.b64encode(bytes([n]) * 3000).decode() for n in range(12)]
    tags = [f'<img src="data:image/png;base64,{file}">' for file in files]
    page = pandoc.write([tree.node("RawBlock", ["html", tag]) for tag in tags], "--to=html5")
    assert page.decode().split("\n")[:-1] == tags
