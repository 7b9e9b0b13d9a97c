"""What a student does to an explorer, and how to see that it answered."""

from playwright.sync_api import expect

LOOK = """async explorer => {
    await new Promise(requestAnimationFrame);  // by when it has painted
    const parts = [...explorer.querySelectorAll('.relkit-headline, .relkit-readout, img, canvas')];
    const text = parts.map(e => e.toDataURL?.() ?? e.src ?? e.textContent).join();
    let hash = 0;
    for (let i = 0; i < text.length; i++) hash = (31 * hash + text.charCodeAt(i)) | 0;
    return hash;
}"""


def look(explorer):
    """A hash of everything that the explorer shows."""
    return explorer.evaluate(LOOK)


def settle(explorer):
    expect(explorer.locator(".relkit-working")).to_have_count(0)


def changes(explorer, what, gesture, *arguments):
    """Make the gesture, and wait for the picture or the numbers to change."""
    before = look(explorer)
    gesture(*arguments)
    for _ in range(600):
        if look(explorer) != before:
            return settle(explorer)
        explorer.page.wait_for_timeout(30)
    raise AssertionError(f"{what} changed nothing in: {explorer.locator('img').get_attribute('alt')}")


def grip_point(grip):
    """Where to take hold: the middle of a handle, or a corner of a panel that turns, clear of handles."""
    grip.evaluate("grip => grip.scrollIntoView({block: 'center'})")
    grip.hover(position={"x": 13, "y": 13})
    box = grip.bounding_box()
    return box["x"] + 13, box["y"] + 13


def drag(grip, dx, dy, steps=3):
    (x, y), mouse = grip_point(grip), grip.page.mouse
    mouse.down()
    mouse.move(x + dx, y + dy, steps=steps)
    mouse.up()


def swipe(grip, dx, dy):
    (x, y), device = grip_point(grip), grip.page.context.new_cdp_session(grip.page)
    for kind, part in [("touchStart", 0), ("touchMove", 0.5), ("touchMove", 1)]:
        device.send(
            "Input.dispatchTouchEvent",
            {"type": kind, "touchPoints": [{"x": x + part * dx, "y": y + part * dy}]},
        )
    device.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    device.detach()


def nudge(slider):
    """Move a slider by a fifth of its range, towards its middle."""
    share = slider.evaluate("e => (e.ariaValueNow - e.ariaValueMin) / (e.ariaValueMax - e.ariaValueMin)")
    slider.evaluate("e => e.scrollIntoView({block: 'center'})")
    slider.hover()
    box, mouse = slider.bounding_box(), slider.page.mouse
    mouse.down()
    mouse.move(box["x"] + box["width"] / 2 + (30 if share < 0.5 else -30), box["y"] + box["height"] / 2)
    mouse.up()


def next_option(menu):
    menu.select_option(index=menu.evaluate("e => (e.selectedIndex + 1) % e.options.length"))


def try_everything(explorer):
    """Each handle by mouse, finger and keys, then each slider, button and menu."""
    for grip in explorer.locator(".relkit-handle, .relkit-turn").all():
        changes(explorer, "Dragging", drag, grip, 24, 18)
        changes(explorer, "A finger", swipe, grip, -20, -26)
        changes(explorer, "An arrow key", grip.press, "Shift+ArrowRight")
        expect(grip).to_be_focused()
    for slider in explorer.locator(".noUi-handle").all():
        changes(explorer, "A slider", nudge, slider)
    for button in explorer.locator("button").all():
        changes(explorer, "A button", button.click)
    for menu in explorer.locator("select").all():
        changes(explorer, "A menu", next_option, menu)
