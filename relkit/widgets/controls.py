"""The settings of an explorer, each of which can check a value and describe its own ipywidget."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import Any

import ipywidgets
import numpy as np

from relkit.errors import InputError
from relkit.model.checks import check_choice


@dataclass(frozen=True)
class Slider:
    """A number. A `dragged` one is set on the canvas, and has a slider only in the sliders-only mode.
    A `costly` one changes the backdrop, and acts when the slider is let go."""

    label: str
    value: float
    low: float
    high: float
    step: float
    dragged: bool = False
    costly: bool = False

    @classmethod
    def over(cls, label: str, value: float, low: float, high: float, **options: bool) -> "Slider":
        """A slider in any units, with a round step that gives it 100 to 1,000 positions."""
        step = 10.0 ** math.floor(math.log10(high - low) - 2)
        low, high = math.floor(low / step) * step, math.ceil(high / step) * step
        return cls(label, float(value), min(low, value), max(high, value), step, **options)

    def takes(self, value: Any) -> bool:
        return isinstance(value, Real) and self.low <= float(value) <= self.high

    def check(self, name: str, value: Any) -> None:
        if not self.takes(value):
            raise InputError(f"{name} must be a number from {self.low:g} to {self.high:g}, not {value!r}.")

    def nearest(self, value: float) -> float:
        return min(max(value, self.low), self.high)

    def traits(self, continuous: bool) -> dict[str, Any]:
        decimals = len(np.format_float_positional(self.step, 3, fractional=False).partition(".")[2])
        return {
            "min": self.low,
            "max": self.high,
            "step": self.step,
            "readout_format": f".{decimals}f",
            "continuous_update": continuous and not self.costly,
        }


@dataclass(frozen=True)
class Choice:
    """One of several words. It starts at `start`, or at the first. With one option it has no menu."""

    label: str
    options: Collection[str]
    start: str = ""
    dragged: bool = False
    costly: bool = True

    @property
    def value(self) -> str:
        return self.start or next(iter(self.options))

    def takes(self, value: Any) -> bool:
        return isinstance(value, str) and value in self.options

    def check(self, name: str, value: Any) -> None:
        check_choice(name, value, self.options)

    def nearest(self, value: Any) -> str:
        return value if self.takes(value) else self.value

    def traits(self, continuous: bool) -> dict[str, Any]:
        return {"options": tuple(self.options)}


Control = Slider | Choice


class ControlRow:
    """The ipywidgets of the controls in force. `report` hears of what the user sets, and of nothing else."""

    def __init__(self, report: Callable[..., None], buttons: list[Any], sliders_only: bool) -> None:
        self.box = ipywidgets.Box(layout={"flex_flow": "row wrap", "max_width": "800px"})  # as the picture
        self._buttons = ipywidgets.Box(buttons, layout={"flex_flow": "row wrap"})
        self.widgets: dict[str, Any] = {}
        self._report, self._sliders_only, self._following = report, sliders_only, False

    def follow(self, controls: Mapping[str, Control], state: Mapping[str, Any]) -> None:
        self._following = True
        try:
            shown = [
                self._widget(name, control, state[name])
                for name, control in controls.items()
                if (self._sliders_only or not control.dragged)
                and (isinstance(control, Slider) or len(control.options) > 1)
            ]
            self.box.children = [*shown, self._buttons]
        finally:
            self._following = False

    def _on_change(self, name: str, change: Any) -> None:
        """A browser rounds a slider's new value to its step, and sends that back as if the user had."""
        echo = isinstance(change.new, float) and abs(change.new - change.old) < 0.501 * change.owner.step
        if not (self._following or echo):
            self._report(**{name: change.new})

    def _widget(self, name: str, control: Control, value: Any) -> Any:
        traits = control.traits(not self._sliders_only) | {"description": control.label}
        if name not in self.widgets:
            kind = ipywidgets.FloatSlider if isinstance(control, Slider) else ipywidgets.Dropdown
            look = {
                "style": {"description_width": "110px"},
                "layout": {"width": "48.5%", "min_width": "280px"},
            }
            self.widgets[name] = kind(value=value, **traits, **look)
            self.widgets[name].observe(partial(self._on_change, name), "value")
        widget = self.widgets[name]
        with widget.hold_sync():
            with widget.hold_trait_notifications():  # the new range may lie wholly beside the old
                for trait, wanted in traits.items():
                    if getattr(widget, trait) != wanted:
                        setattr(widget, trait, wanted)
            widget.value = value
        return widget
