"""The base of every explorer: a drawing with controls, handles and Play, kept in step with the browser."""

import base64
import os
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import partial
from html import escape
from typing import Any, ClassVar, TypeVar

import ipywidgets

from relkit._types import Array
from relkit.display import ProgressBar
from relkit.errors import RelkitError
from relkit.widgets.canvas import Bundle, Canvas, bundle
from relkit.widgets.controls import ControlRow
from relkit.widgets.drawing import Drawing
from relkit.widgets.scene import Scene, image_tag

Item = TypeVar("Item")
FRAME_TIME = 1 / 30  # seconds
PATIENCE = 2  # seconds that a running cell may stay silent


def use_sliders(on: bool = True) -> None:
    """Make later explorers of sliders and still pictures, for a front end where the canvas fails to load."""
    os.environ["RELKIT_SLIDERS_ONLY"] = "1" if on else ""


class Explorer(Drawing):
    """Show it as the last line of a cell. Keywords set its starting state, as `set` does later.

    A subclass names its `_controls`, draws what stands still in `_backdrop`, and returns what moves from
    `_scene`. The first paragraph of its docstring is its description for a screen reader.
    """

    _buttons: ClassVar[Mapping[str, str]] = {}  # label: the name of a method
    _pace: ClassVar[float] = FRAME_TIME  # of each step of Play

    def __init__(self, subject: Any = None, /, *, sliders_only: bool | None = None, **state: Any) -> None:
        self._live = False
        super().__init__(subject, state)
        if sliders_only is None:
            sliders_only = os.environ.get("RELKIT_SLIDERS_ONLY", "") not in ("", "0")
        self._description = " ".join((type(self).__doc__ or "").split("\n\n")[0].split())
        self._at_first, self._keywords = self.state, bool(state)

        self._canvas = None if sliders_only else Canvas(description=self._description)
        self._still = ipywidgets.HTML() if sliders_only else None
        plays = type(self)._play is not Explorer._play and not sliders_only
        actions = {**({"▶ Play": "play"} if plays else {}), **self._buttons, "Reset": "reset"}
        buttons = [ipywidgets.Button(description=label, layout={"width": "auto"}) for label in actions]
        for button, method in zip(buttons, actions.values(), strict=True):
            button.on_click(lambda _, method=method: self._for_user(getattr(self, method)))
        if self._canvas:
            self._canvas.on_msg(self._on_move)
        self._row = ControlRow(partial(self._for_user, self.set), buttons, sliders_only)
        self._box = ipywidgets.VBox([self._row.box, self._canvas or self._still]).add_class("relkit-explorer")
        self._live, self._films = True, 0
        self._show()

    def set(self, **state: Any) -> None:
        """Change settings, as the controls and handles do."""
        before, drawn = self.state, self._drawn
        try:
            self._change(state)
            if self._drawn is drawn:
                self._show([(scene, FRAME_TIME, None) for scene in self._lead_in(before)])
                return
            self._show()
            for share in self._refine():
                self._shown = self._scene()
                self._show()
                self._say(f"refining: {share:.0%}")
        finally:
            self._say("")

    def reset(self) -> None:
        """Go back to the state in which it was made."""
        self.set(**self._at_first)

    def play(self) -> None:
        """Let it unfold. The state goes to the end at once, and the browser shows the way there."""
        film: list[tuple[Scene, float, Any]] = []
        try:
            for settings in self._progress(list(self._play()), "preparing to play"):
                before = self.state
                self._change(settings)
                film += [(scene, FRAME_TIME, self.state) for scene in self._lead_in(before) if film]
                film.append((self._shown, self._pace, self.state))
        finally:
            self._show(film)
            self._say("")

    # What a subclass may supply, beyond the methods of a Drawing.

    def _drag(self, handle: str, xy: Array) -> Mapping[str, Any]:
        """The settings that put the handle at xy, or as near as it can go."""
        raise NotImplementedError

    def _play(self) -> Iterable[Mapping[str, Any]]:
        """The settings that Play goes through, none of them costly."""
        return ()

    def _transition(self, before: dict[str, Any]) -> Sequence[Scene]:
        """The scenes of a sudden motion from the state before to the present one."""
        return ()

    def _telling(self) -> Mapping[str, Any]:
        """The settings of the picture that a notebook stores."""
        return {}

    # To and from the browser.

    def _lead_in(self, before: dict[str, Any]) -> Sequence[Scene]:
        return self._transition(before) if self.state != before else ()

    def _within_range(self, state: Mapping[str, Any]) -> dict[str, Any]:
        plain = {name: value if isinstance(value, str) else float(value) for name, value in state.items()}
        return {name: self._offered[name].nearest(value) for name, value in plain.items()}  # type: ignore[arg-type]

    def _show(self, film: Sequence[tuple[Scene, float, Any]] = ()) -> None:
        """`film` holds scenes to play first, each with its seconds, and its state if Pause may stop there."""
        self._row.follow(self._offered, self.state)
        if self._canvas:
            self._films += bool(film)
            with self._canvas.hold_sync():
                self._canvas.backdrop = self._drawn.for_browser
                reel = {"film": self._drawn.film(film), "number": self._films}
                self._canvas.frame = self._drawn.frame(self._shown) | reel
                self._canvas.warning, self._canvas.error = self.warning, ""
        elif self._still:
            self._still.value = image_tag(base64.b64encode(self.picture()).decode(), self._description)

    def _say(self, work: str) -> None:
        if self._live and self._canvas:
            self._canvas.busy = work

    def _progress(self, items: Collection[Item], work: str) -> Iterator[Item]:
        """Go through the items, and show how far the work has come."""
        if not (self._live and self._canvas):
            yield from ProgressBar(items, work, delay=PATIENCE, leave=False)
            return
        for done, item in enumerate(items):
            self._say(f"{work}: {10 * done // len(items) * 10}%")
            yield item

    def _for_user(self, action: Callable[..., None], /, **arguments: Any) -> None:
        """Act for a control. An error raised from there would reach only Jupyter's log."""
        try:
            action(**arguments)
        except RelkitError as error:
            self._show()
            if self._canvas:
                self._canvas.error = str(error)
            elif self._still:
                self._still.value += f'<p role="alert">{escape(str(error))}</p>'

    def _on_move(self, canvas: Canvas, move: dict[str, Any], _buffers: Any) -> None:
        """Answer the browser exactly once, whatever happens: it sends nothing more until we do."""
        try:
            if "state" in move:  # a solid was turned, or Play was paused
                self._change(move["state"])
                self._show()
            else:
                xy = self._drawn.data(self._shown, move["panel"], move["x"], move["y"])
                self._for_user(lambda: self.set(**self._within_range(self._drag(move["name"], xy))))
        finally:
            canvas.answered = move["token"]

    def _repr_mimebundle_(self, **options: Any) -> Bundle:
        """The live widget, and a picture for readers without a kernel."""
        saved = dict(vars(self))
        try:
            self._live = False
            if not self._keywords and self.state == self._at_first:
                self._change(self._telling())
            picture = base64.b64encode(self.picture()).decode()
        finally:
            vars(self).update(saved)
        return bundle(self._box, {"text/plain": self._description, "image/png": picture})
