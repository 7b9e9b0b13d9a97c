"""The base of every explorer. It owns the state, and keeps the controls and the picture in step with it."""

import base64
import os
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import partial
from html import escape
from types import SimpleNamespace
from typing import Any, ClassVar, TypeVar

import ipywidgets
import matplotlib as mpl
from matplotlib.figure import Figure
from tqdm import tqdm

from relkit._types import Array
from relkit.errors import InputError, RelkitError, RelkitWarning
from relkit.model.checks import check_choice
from relkit.widgets.canvas import Bundle, Canvas, bundle
from relkit.widgets.controls import Choice, Control, ControlRow
from relkit.widgets.scene import LOOK, Backdrop, Scene, image_tag, short
from relkit.widgets.solid import TURNING

Item = TypeVar("Item")
OWN = "your own"  # the menu's one option, when the user brings a problem or a frame
INSTEAD = {
    "Problem": " For a problem, use widgets.TwoSpaces(problem) or widgets.DesignPoint(problem).",
    "Frame": " For a frame, use widgets.EquilibriumPath(frame).",
    "FormResult": " Pass its .problem.",
}
FRAME_TIME = 1 / 30  # seconds
PATIENCE = 2  # seconds that a running cell may stay silent


def use_sliders(on: bool = True) -> None:
    """Make later explorers of sliders and still pictures, for a front end where the canvas fails to load."""
    os.environ["RELKIT_SLIDERS_ONLY"] = "1" if on else ""


class Explorer:
    """Show it as the last line of a cell. Keywords set its starting state, as `set` does later.

    A subclass names its `_controls`, draws what stands still in `_backdrop`, and returns what moves from
    `_scene`. The first paragraph of its docstring is its description for a screen reader.
    """

    _controls: ClassVar[Mapping[str, Control]]
    _buttons: ClassVar[Mapping[str, str]] = {}  # label: the name of a method
    _height: ClassVar[float] = 4.3  # inches; every explorer is 8 wide
    _takes: ClassVar[type | None] = None  # Problem or Frame, if the user may bring one
    _presets: ClassVar[Mapping[str, Any]] = {}
    _menu: ClassVar[str] = "problem"  # the setting that picks a preset
    _pace: ClassVar[float] = FRAME_TIME  # of each step of Play
    _shown: Scene
    _drawn: Backdrop

    def __init__(self, subject: Any = None, /, *, sliders_only: bool | None = None, **state: Any) -> None:
        self._declared = dict(self._controls)
        self._adopt(subject, state)
        self._offered = self._declared
        self._now = SimpleNamespace(**{name: control.value for name, control in self._declared.items()})
        if sliders_only is None:
            sliders_only = os.environ.get("RELKIT_SLIDERS_ONLY", "") not in ("", "0")
        self._description = " ".join((type(self).__doc__ or "").split("\n\n")[0].split())
        self._live = False
        self._change(state, first=True)
        for _ in self._refine():
            self._shown = self._scene()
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

    @property
    def state(self) -> dict[str, Any]:
        """The value of every setting."""
        return dict(vars(self._now))

    @property
    def numbers(self) -> dict[str, Any]:
        """The numbers that go with the picture."""
        return dict(self._shown.numbers)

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

    def picture(self) -> bytes:
        """The present state as a PNG."""
        named = [(name, control) for name, control in self._offered.items() if name not in TURNING]
        settings = (f"{control.label} = {short(self.state[name])}" for name, control in named)
        return self._drawn.still(self._shown, settings)

    # What a subclass supplies. Only `_backdrop` and `_scene` are needed.

    def _prepare(self) -> None:
        """Do the costly work that depends on `_subject` alone, or raise InputError if it does not suit."""

    def _adapt(self) -> Mapping[str, Control]:
        """Controls that depend on the subject or on other settings, to replace those of the class. Each goes
        to its default when the subject or that default changes."""
        return {}

    def _backdrop(self, figure: Figure) -> None:
        """Draw what stands still. It runs again when a costly control changes."""
        raise NotImplementedError

    def _refine(self) -> Iterable[float]:
        """Improve on a first rough picture, and yield the share done whenever there is more to show."""
        return ()

    def _scene(self) -> Scene:
        raise NotImplementedError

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

    # From settings to a scene.

    def _adopt(self, subject: Any, state: dict[str, Any]) -> None:
        """Take the user's own problem or frame, whether it came first or by keyword."""
        if isinstance(subject, str) and self._presets:
            state[self._menu], subject = subject, None
        for keyword in (self._menu, self._takes.__name__.lower()) if self._takes else ():
            if subject is None and not isinstance(state.get(keyword, ""), str):
                subject = state.pop(keyword)
        self._subject: Any = subject
        self._own = subject is not None
        if self._own and not isinstance(subject, self._takes or ()):
            wanted = f"a {self._takes.__name__} first" if self._takes else "only keywords"
            kind = type(subject).__name__
            raise InputError(f"{type(self).__name__} takes {wanted}, not a {kind}.{INSTEAD.get(kind, '')}")
        if self._own and self._menu in self._declared:
            self._declared[self._menu] = Choice(self._declared[self._menu].label, [OWN])

    def _change(self, asked: Mapping[str, Any], first: bool = False) -> None:
        """Go to a new state and its scene, or on an error stay wholly in the old one."""
        saved, before = dict(vars(self)), self.state
        self._now = SimpleNamespace(**before)
        try:
            self._settle(asked, first)
            changed = [name for name, value in self.state.items() if value != before[name]]
            if first or any(self._offered[name].costly or name == self._menu for name in changed):
                self._say("drawing")
                with mpl.rc_context(LOOK):
                    figure = Figure(figsize=(8, self._height))
                    self._backdrop(figure)
                    self._shown = self._scene()
                    self._drawn = Backdrop(figure, self._shown)
            elif changed:
                self._shown = self._scene()
        except BaseException:
            vars(self).update(saved)
            raise

    def _settle(self, asked: Mapping[str, Any], first: bool) -> None:
        """Bring the settings and the controls that depend on them into agreement."""
        now, earlier = vars(self._now), self._offered
        self._asked = asked  # so that `_adapt` can widen a range to take a value in
        for name in asked:
            check_choice("A setting", name, self._declared)
        fresh = first or asked.get(self._menu, now.get(self._menu)) != now.get(self._menu)
        if fresh and self._presets:
            now[self._menu] = asked.get(self._menu, now[self._menu])
            self._declared[self._menu].check(self._menu, now[self._menu])
            self._subject = self._subject if self._own else self._presets[now[self._menu]]
        if fresh:
            self._say("working")
            self._prepare()
        now.update({name: value for name, value in asked.items() if self._declared[name].takes(value)})
        kept = dict(now)
        for _ in self._declared:  # one control may depend on a second, and that on a third
            adapted, last = self._adapt(), dict(now)
            self._offered = {**self._declared, **adapted}
            for name, control in self._offered.items():
                if name in asked and control.takes(asked[name]):
                    now[name] = asked[name]
                elif name in adapted:
                    restart = name not in asked and (fresh or control.value != earlier[name].value)
                    now[name] = control.value if restart else control.nearest(kept[name])
            if now == last:
                break
        for name, value in asked.items():
            if not self._declared[name].takes(value):
                self._offered[name].check(name, value)
            if isinstance(value, str) and value != now[name]:
                message = f"{name} = {value!r} is not on offer here, so it is {now[name]!r}."
                warnings.warn(message, RelkitWarning, stacklevel=4)

    def _lead_in(self, before: dict[str, Any]) -> Sequence[Scene]:
        return self._transition(before) if self.state != before else ()

    def _within_range(self, state: Mapping[str, Any]) -> dict[str, Any]:
        plain = {name: value if isinstance(value, str) else float(value) for name, value in state.items()}
        return {name: self._offered[name].nearest(value) for name, value in plain.items()}  # type: ignore[arg-type]

    # To and from the browser.

    def _show(self, film: Sequence[tuple[Scene, float, Any]] = ()) -> None:
        """`film` holds scenes to play first, each with its seconds, and its state if Pause may stop there."""
        self._row.follow(self._offered, self.state)
        if self._canvas:
            self._films += bool(film)
            with self._canvas.hold_sync():
                self._canvas.backdrop = self._drawn.for_browser
                reel = {"film": self._drawn.film(film), "number": self._films}
                self._canvas.frame = self._drawn.frame(self._shown) | reel
                self._canvas.error = ""
        elif self._still:
            self._still.value = image_tag(base64.b64encode(self.picture()).decode(), self._description)

    def _say(self, work: str) -> None:
        if self._live and self._canvas:
            self._canvas.busy = work

    def _progress(self, items: Collection[Item], work: str) -> Iterator[Item]:
        """Go through the items, and show how far the work has come."""
        if not (self._live and self._canvas):
            yield from tqdm(items, work, delay=PATIENCE, leave=False)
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
