"""Any system: it fails when all the parts of one of its cut sets do. So it is a series of parallel ones."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from scipy.special import ndtr

from relkit.display import Table
from relkit.errors import InputError, warn
from relkit.systems.multinormal import any_set_fails
from relkit.systems.parallel import NO_SHEDDING, joint_planes
from relkit.systems.parts import Part, Parts
from relkit.systems.result import SystemResult

MOST_CASES = 20_000  # beyond this, going through the cases of independent parts is slower than integrating


@dataclass(frozen=True, repr=False, eq=False)
class System(SystemResult):
    """`cut_sets` holds the probability of each minimal cut set, by the names of its parts."""

    cut_sets: dict[tuple[str, ...], float]

    def _tables(self) -> list[Table]:
        cuts = Table(["cut set", "pf"], [(" and ".join(cut), f"{p:.3e}") for cut, p in self.cut_sets.items()])
        return [self._parts_table("System of cut sets"), cuts, self._answer_table("any cut set")]


def system(parts: Mapping[Any, Part] | Iterable[Part], cut_sets: Iterable[Iterable[Any]]) -> System:
    """The probability that all the parts of any one cut set fail.

    parts: by name, or as a list, in which they are numbered from 1. Each is a Problem, a FORM result or a
        probability. Variables are matched by name, and two that share no part are independent.
    cut_sets: lists of names, as in [["a", "b"], ["c"]], which means "a and b, or c".
    """
    whole = Parts(parts)
    given = _checked(cut_sets, list(whole.modes))
    if unused := [name for name in whole.modes if not any(name in cut for cut in given)]:
        whole.warnings.append(
            f"No cut set holds {', '.join(unused)}, whose failure therefore counts for nothing. "
            "If a cut set is missing, pf is too low."
        )
    cuts = _minimal(given)
    pf, alone = any_set_fails([joint_planes(whole, cut) for cut in cuts])
    if not whole.firsts:
        pf = independent(dict(zip(whole.modes, ndtr(-whole.betas).tolist(), strict=True)), cuts) or pf
    notes = whole.notes("the min, over the cut sets, of the max of their margins")
    warn(whole.warnings)
    return System(
        modes=whole.modes,
        correlation=whole.correlation,
        pf=pf,
        simple_bounds=(max(alone), min(sum(alone), 1.0)),
        first_order=not whole.is_flat,
        calls=whole.calls,
        notes=(*notes, NO_SHEDDING) if max(map(len, cuts)) > 1 else notes,
        warnings=tuple(whole.warnings),
        cut_sets=dict(zip(cuts, alone, strict=True)),
    )


def independent(p: Mapping[str, float], cuts: list[tuple[str, ...]]) -> float | None:
    """The exact pf of independent parts, or None if there are too many cases.

    Decide one part at a time. If it fails, strike it from the cut sets; if it holds, strike those out."""
    cases, pf = {frozenset(map(frozenset, cuts)): 1.0}, 0.0
    for name in dict.fromkeys(name for cut in cuts for name in cut):
        following: dict[frozenset[frozenset[str]], float] = defaultdict(float)
        for left, chance in cases.items():
            if {name} in left:
                pf += chance * p[name]
            else:
                following[frozenset(cut - {name} for cut in left)] += chance * p[name]
            following[frozenset(cut for cut in left if name not in cut)] += chance * (1 - p[name])
        if len(cases := following) > MOST_CASES:
            return None
    return pf


def _checked(cut_sets: Any, names: list[str]) -> list[tuple[str, ...]]:
    def is_list(value: Any) -> bool:
        return isinstance(value, Iterable) and not isinstance(value, str | Mapping)

    if not is_list(cut_sets) or not all(map(is_list, cut_sets := list(cut_sets))):
        raise InputError('cut_sets must be a list of lists of names, such as [["a", "b"], ["c"]].')
    cuts = [tuple(dict.fromkeys(map(str, cut))) for cut in cut_sets]
    if not cuts or not all(cuts):
        raise InputError("A system needs at least one cut set, and each needs at least one part.")
    for cut in cuts:
        for name in set(cut) - set(names):
            raise InputError(
                f"The cut set {list(cut)} names {name!r}, which is no part. The parts are {', '.join(names)}."
            )
    return cuts


def _minimal(cuts: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """Without those that repeat or contain another, which add nothing."""
    distinct = {frozenset(cut): cut for cut in cuts}
    return [cut for members, cut in distinct.items() if not any(other < members for other in distinct)]
