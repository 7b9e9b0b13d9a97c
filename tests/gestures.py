"""What a student does to an explorer, and how to see that it answered."""

from playwright.sync_api import expect

LOOK = """async explorer => {
    await new Promise(requestAnimationFrame);  // by when it has painted
    const words = [...explorer.querySelectorAll('.relkit-headline, .relkit-readout')].map(e => e.textContent);
    const canvas = explorer.querySelector('canvas');
    const pixels = canvas?.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.buffer;
    const hash = new Int32Array(pixels).reduce((sum, pixel) => (31 * sum + pixel) | 0, 0);
    return [...words, hash, explorer.querySelector('img').src.length].join();
}"""


def look(explorer):
    """Everything that the explorer shows, in brief."""
    return explorer.evaluate(LOOK)


def settle(explorer):
    expect(explorer.locator(".relkit-working")).to_have_count(0)


def changes(explorer, what, gesture, *arguments):
    """Make the gesture, and wait for the picture or the numbers to change."""
    before = look(explorer)
    gesture(*arguments)
    for _ in range(200):
        if look(explorer) != before:
            return settle(explorer)
        explorer.page.wait_for_timeout(100)
    raise AssertionError(f"{what} changed nothing in: {explorer.locator('img').get_attribute('alt')}")


def press(explorer, label):
    explorer.locator("button", has_text=label).click()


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
    """One control of each kind that it has, and then Reset. Tests without a browser try all the others."""
    fresh = look(explorer)
    kinds = {
        ".relkit-handle": lambda grip: drag(grip, 24, 18, steps=1),
        ".relkit-turn": lambda grip: drag(grip, 24, 18, steps=1),
        ".noUi-handle": nudge,
        "select": next_option,
    }
    for selector, gesture in kinds.items():
        for control in explorer.locator(f"{selector}:visible").all()[:1]:
            changes(explorer, selector, gesture, control)
    if explorer.locator("button", has_text="Play").count():
        press(explorer, "Play")
        expect(explorer.locator(".relkit-playing")).to_have_count(1)
    press(explorer, "Reset")
    for _ in range(200):
        if look(explorer) == fresh:
            return expect(explorer.locator(".relkit-error")).to_be_empty()
        explorer.page.wait_for_timeout(100)
    raise AssertionError(f"Reset did not restore: {explorer.locator('img').get_attribute('alt')}")
