import pytest


@pytest.mark.slow
def test_the_page_gives_each_missing_input_and_a_template_to_editors_alone(editor, browser_of):
    page = editor.get("/first-day")
    assert page.text().startswith("Coverage 0 of ")
    assert "crude.mars Mars: 2 series wait" in page.texts("li")
    assert page.follow("Template").reply.content.startswith(b"PK")
    viewed = browser_of("viewer", "pt").get("/first-day")
    assert viewed.texts("h1") == ["Cobertura"]
    assert not viewed.html.select("main a[href*=review]")
