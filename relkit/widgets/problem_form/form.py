"""The upper half of the form, and what its buttons do."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from html import escape
from typing import Any

import ipywidgets

from relkit.assessment.assess import Assessment, assess
from relkit.errors import InputError, RelkitError, RelkitWarning
from relkit.model.distributions import Gumbel, Lognormal
from relkit.model.problem import Problem
from relkit.plots.style import GREEN, RED
from relkit.reading.tables.read import read_variables
from relkit.widgets.problem_form.answer import WRAP, Answer
from relkit.widgets.problem_form.entries import (
    KINDS,
    correlated_pairs,
    correlations_of,
    rows_of,
    variables_of,
)
from relkit.widgets.problem_form.rows import Rows

WIDE = {"width": "572px", "max_width": "98%"}
Entries = tuple[str, list[list[str]], str, list[list[str]]]  # g, variables, pasted text, correlations
_FORMS: list["ProblemForm"] = []  # running a cell again replaces its form, but must not lose what was typed


def _button(label: str, action: Callable[[], None], **options: Any) -> Any:
    button = ipywidgets.Button(description=label, layout={"width": "auto"}, **options)
    button.on_click(lambda _: action())
    return button


class ProblemForm:
    """A form for g, its variables and their correlations, with the assessment of that problem beneath it.

    It starts with `problem`, whose g must be a typed formula, or with a small example.
    `assessment` is the latest result, or None after an error.
    """

    def __init__(self, problem: Problem | None = None) -> None:
        if problem is None:
            problem = Problem({"R": Lognormal(mean=200, cov=0.1), "S": Gumbel(mean=100, std=25)}, "R - S")
        if not isinstance(problem, Problem) or not isinstance(problem.g, str):
            raise InputError("The form takes a Problem whose g is a typed formula.")
        self._g = ipywidgets.Textarea(problem.g, placeholder="g", layout=WIDE)
        self._variables = Rows(
            {"name": [], "distribution": KINDS, "mean": [], "std, or CoV%": []}, "variable"
        )
        self._variables.fill(rows_of(problem.variables))
        self._correlations = Rows({"one name": [], "another name": [], "correlation": []}, "correlation")
        self._correlations.fill([(*pair, str(value)) for pair, value in correlated_pairs(problem).items()])
        hint = "Paste a table here, with the columns name, distribution, mean, and std or cov"
        self._pasted = ipywidgets.Textarea(placeholder=hint, rows=4, layout=WIDE)
        self._upload = ipywidgets.FileUpload(description="Upload a table", layout={"width": "auto"})
        self._upload.observe(self._on_upload, "value")
        self._replaced: list[list[list[str]]] = []
        self._undo = _button("Undo the reading", self._restore, disabled=True)
        read = _button("Read the pasted table", lambda: self._read(self._pasted.value + "\n"))
        self._message, self._below = ipywidgets.HTML(), ipywidgets.VBox()
        self._start = self._entries
        self._earlier = [form._entries for form in reversed(_FORMS) if form._entries != form._start]
        _FORMS.append(self)
        recall = [_button("Bring back what I typed before", self._recall)] if self._earlier else []
        self._box = ipywidgets.VBox(
            [
                ipywidgets.HBox(recall),
                ipywidgets.HTML("<b>Limit-state function</b>, which is at most 0 at failure"),
                self._g,
                ipywidgets.HTML("<b>Variables</b>"),
                self._variables.widget,
                self._pasted,
                ipywidgets.Box([read, self._upload, self._undo], layout={"flex_flow": "row wrap"}),
                ipywidgets.HTML("<b>Correlations</b>"),
                self._correlations.widget,
                ipywidgets.HBox([_button("Assess this problem", self._assess, button_style="primary")]),
                self._message,
                self._below,
            ]
        ).add_class("relkit-form")
        self._assess()

    @property
    def _entries(self) -> Entries:
        return self._g.value, self._variables.values, self._pasted.value, self._correlations.values

    def _recall(self) -> None:
        """Copy in the next of the earlier forms. The present entries go to the back of the queue."""
        present = self._entries
        self._earlier = [entries for entries in self._earlier if entries != present] + [present]
        self._g.value, variables, self._pasted.value, correlations = self._earlier.pop(0)
        self._variables.fill(variables)
        self._correlations.fill(correlations)
        self._below.children = ()
        self._say("Press Assess to use these entries, or press the same button again for others.")

    def _say(self, text: str, color: str = GREEN) -> None:
        style = f"border-left:4px solid {color};padding:4px 8px;{WRAP}"
        self._message.value = text and f'<pre role="alert" style="{style}">{escape(text)}</pre>'

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        """Jupyter hides an error in a button's action, so show it. No field is touched."""
        try:
            yield
        except Exception as error:
            self._say(str(error) if isinstance(error, RelkitError) else repr(error), RED)

    def _on_upload(self, change: Any) -> None:
        if change.new:
            self._read(bytes(change.new[0]["content"]))
            self._upload.value = ()  # so that the same file can be sent again, once mended

    def _read(self, source: str | bytes) -> None:
        with self._reporting(), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", RelkitWarning)
            rows = rows_of(read_variables(source))
            self._replaced.append(self._variables.values)
            self._variables.fill(rows)
            self._undo.disabled, self._below.children = False, ()
            doubts = "".join(f"\n{note.message}" for note in caught if note.category is RelkitWarning)
            self._say(f"Read {len(rows)} variables. Check them, and then press Assess.{doubts}")

    def _restore(self) -> None:
        self._variables.fill(self._replaced.pop())
        self._undo.disabled, self._below.children = not self._replaced, ()
        self._say("The earlier variables are back.")

    def _assess(self) -> None:
        self.assessment: Assessment | None = None
        self._below.children, self._fallback = (), {}
        self._say("Working…")
        with self._reporting():
            variables = variables_of(self._variables.values)
            pairs = correlations_of(self._correlations.values)
            if not self._g.value.strip():
                raise InputError("The limit-state function is empty. Type a formula, such as R - S.")
            problem = Problem(variables, self._g.value, correlation=pairs)
            self.assessment = assess(problem, seed=1, progress=False)
            answer = Answer(self.assessment)
            self._below.children, self._fallback = (answer.widget,), {"image/png": answer.png}
            self._say("")

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        """The live form, and its plots for readers without a kernel."""
        text = "A form for a problem of your own. Run this cell to fill it in."
        return self._box._repr_mimebundle_(**options) | {"text/plain": text} | self._fallback
