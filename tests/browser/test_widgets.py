"""The canvas and the form, in notebooks made for the purpose."""

from gestures import changes, drag, look, nudge, settle
from lab import command, run_all, screenshot
from playwright.sync_api import expect

SLOW = """
import time
from relkit import widgets

class Slow(widgets.TwoSpaces):
    updates = 0

    def _scene(self):
        time.sleep(0.4)
        self.updates += 1
        scene = super()._scene()
        scene.numbers["updates"] = self.updates
        return scene

Slow()
"""


def test_a_fast_drag_queues_nothing_and_the_last_position_wins(lab):
    with lab.open(lab.write("slow.ipynb", SLOW)) as page:
        run_all(page)
        explorer = page.locator(".relkit-explorer")
        grip = explorer.locator(".relkit-handle").last
        drag(grip, 60, 40, steps=40)
        released = grip.bounding_box()
        expect(explorer.locator(".relkit-busy")).to_have_css("opacity", "1")
        settle(explorer)
        still = look(explorer)
        assert int(explorer.locator(".relkit-readout b").last.inner_text()) < 20
        assert all(abs(grip.bounding_box()[axis] - released[axis]) < 1 for axis in "xy")
        page.wait_for_timeout(900)
        assert look(explorer) == still


def test_twins_reruns_sliders_only_and_reopening(lab):
    cells = ["from relkit import widgets\nwidgets.DesignPoint()", "widgets.DesignPoint()"]
    name = lab.write("twins.ipynb", *cells, "widgets.DesignPoint(sliders_only=True)")
    with lab.open(name) as page:
        run_all(page)
        one, other, plain = (page.locator(".relkit-explorer").nth(i) for i in range(3))
        expect(page.locator(".relkit-handle")).to_have_count(2)
        fresh = look(one)
        changes(one, "Dragging", drag, one.locator(".relkit-handle"), 30, -20)
        assert look(other) == fresh

        page.evaluate("jupyterapp.shell.currentWidget.content.activeCellIndex = 0")
        command(page, "notebook:run-cell")
        expect(page.locator(".jp-InputPrompt").first).to_have_text("[4]:")
        expect(page.locator(".relkit-handle")).to_have_count(2)
        assert look(one) == fresh
        changes(one, "Dragging", drag, one.locator(".relkit-handle"), 30, -20)
        assert look(other) == fresh

        changes(plain, "A slider", nudge, plain.locator(".noUi-handle"))
        screenshot(plain, "sliders-only")
        command(page, "docmanager:save")
        assert page.errors == []
    with lab.open(name) as page:
        expect(page.locator(".jp-RenderedImage img")).to_have_count(3)
