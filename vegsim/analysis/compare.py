"""The change in each variable between two runs, or two groups of members, by member and overall."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import NamedTuple

import numpy as np

from vegsim.analysis.annual import Annual, Year, all_whole
from vegsim.errors import InputError, listed, suggest

OVERALL = "overall"
_NO_TRUE_ZERO = ("degC", "permil", "1e-3")


class Side(NamedTuple):
    """Some members of a run, each under the key by which it is paired."""

    run: Annual
    members: dict[str, str]


class Change(NamedTuple):
    """`error` is the standard error of `percent` among members, in the overall rows."""

    member: str
    variable: str
    unit: str
    base: float
    other: float
    change: float
    percent: float
    error: float


@dataclass
class Comparison:
    years: list[int]
    overall: list[Change] = field(default_factory=list)
    by_member: list[Change] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def select(run: Annual, patterns: Sequence[str]) -> Side:
    """Members by name or pattern. What a `*` stands for pairs them: `*_400` goes with `*_550`."""
    members: dict[str, str] = {}
    for pattern in patterns or ["*"]:
        if not (found := [pattern] if pattern in run.years else [n for n in run.years if fnmatchcase(n, pattern)]):
            raise InputError(f"{run.folder} has no finished member '{pattern}'. {suggest(pattern, list(run.years))}")
        head, tail = (re.split(r"[*?\[\]]", pattern)[i] for i in (0, -1))
        stem = len(patterns) == 1 and len(found) > 1 and "*" in pattern
        members |= {name.removeprefix(head).removesuffix(tail) if stem else name: name for name in found}
    return Side(run, members)


def _paired(base: Side, other: Side, warnings: list[str]) -> tuple[Side, Side, bool]:
    shared = [key for key in base.members if key in other.members]
    if not shared:
        if len(base.members) > 1 or len(other.members) > 1:
            warnings.append("No member has a counterpart of the same name, so only the groups' means are compared.")
        return base, other, False
    if left := [name for side in (base, other) for key, name in side.members.items() if key not in shared]:
        warnings.append(f"Left out for want of a counterpart: {listed(left)}.")
    return (
        Side(base.run, {k: base.members[k] for k in shared}),
        Side(other.run, {k: other.members[k] for k in shared}),
        True,
    )


def _shared_years(sides: Sequence[Side], warnings: list[str]) -> list[int]:
    """The years of which every member covers the same days."""
    covered = []
    for run, members in sides:
        for name in members.values():
            start = run.summary["members"][name]["start"]
            years = run.years[name]
            covered.append(
                {(y, v["days"], start if y == min(years) and v["days"] < 365 else "") for y, v in years.items()}
            )
    shared = set.intersection(*covered)
    if not shared:
        periods = {f"{m['start']} to {m['end']}" for run, _ in sides for m in run.summary["members"].values()}
        raise InputError(f"The runs cover no year alike ({listed(sorted(periods))}). Run both over the same period.")
    if shared != set.union(*covered):
        warnings.append(f"The periods differ, so only {listed(sorted(y for y, _, _ in shared))} can be compared.")
    return sorted(year for year, _, _ in shared)


def _change(member: str, name: str, unit: str, base: float, other: float, spread: float = np.nan) -> Change:
    scale = 100 / abs(base) if base and unit not in _NO_TRUE_ZERO else np.nan
    return Change(member, name, unit, base, other, other - base, (other - base) * scale, spread * scale)


def _standard_error(base: Sequence[float], other: Sequence[float], paired: bool) -> float:
    samples = [np.subtract(other, base)] if paired else [np.array(base), np.array(other)]
    if min(map(len, samples)) < 2:
        return np.nan
    return float(np.sqrt(sum(sample.var(ddof=1) / len(sample) for sample in samples)))


def compare(base: Side, other: Side, variables: Sequence[str] = ()) -> Comparison:
    known = [name for name in base.run.columns if name in other.run.columns]
    if not known:
        raise InputError(f"{base.run.folder} and {other.run.folder} have no variable in common.")
    if unknown := [name for name in variables if name not in known]:
        raise InputError(*(f"The runs do not both have '{name}'. {suggest(name, known)}" for name in unknown))
    warnings: list[str] = []
    if base.run.summary["data"] != other.run.summary["data"]:
        warnings.append("One run is on generated data and the other on measured: the change includes that.")
    base, other, paired = _paired(base, other, warnings)
    result = Comparison(_shared_years((base, other), warnings), warnings=warnings)

    def rows(side: Side, *keys: str) -> list[Year]:
        return [side.run.years[side.members[key]][year] for key in keys for year in result.years]

    per_year = all_whole(rows(base, *base.members))
    for name in variables or known:
        unit = base.run.unit(name, per_year)
        before, after = ([s.run.mean(name, rows(s, key), per_year) for key in s.members] for s in (base, other))
        first, second = (s.run.mean(name, rows(s, *s.members), per_year) for s in (base, other))
        result.overall.append(_change(OVERALL, name, unit, first, second, _standard_error(before, after, paired)))
        if paired:
            result.by_member += [
                _change(k, name, unit, a, b) for k, a, b in zip(base.members, before, after, strict=True)
            ]
    return result
