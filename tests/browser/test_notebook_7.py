"""Notebook 7 is another face of the same server, and the explorers work in it."""

from gestures import changes, drag
from playwright.sync_api import expect


def test_an_explorer_drags_in_notebook_7(lab):
    name = lab.write("seven.ipynb", "from relkit import widgets\nwidgets.TwoSpaces()")
    page = lab.browser.new_page(viewport={"width": 1280, "height": 1000})
    try:
        page.goto(f"{lab.address}/notebooks/{name}?token={lab.token}")
        expect(page.locator("body")).to_have_attribute("data-notebook", "notebooks")
        expect(page.locator(".jp-Notebook-ExecutionIndicator")).to_have_attribute("data-status", "idle")
        for _ in range(30):  # a key is lost until the page has finished starting
            page.locator(".cm-content").first.press("Control+Enter")
            page.wait_for_timeout(1000)
            if page.locator(".jp-InputPrompt").first.inner_text() != "[ ]:":
                break
        explorer = page.locator(".relkit-explorer")
        changes(explorer, "Dragging", drag, explorer.locator(".relkit-handle").first, 24, 18)
    finally:
        page.close()
        for session in lab.api("sessions"):
            lab.api(f"sessions/{session['id']}", "DELETE")
