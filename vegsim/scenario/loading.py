"""A whole scenario, from a file, a bundled name or a dictionary."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from vegsim.errors import InputError, Remarks, suggest
from vegsim.forcing.sources import WeatherSource
from vegsim.scenario import layers
from vegsim.scenario.documents import Documents, find_scenario
from vegsim.scenario.members import Member, build_member, find_files
from vegsim.scenario.merging import merge
from vegsim.scenario.nodes import Node, Origin, from_python
from vegsim.scenario.problems import validate


@dataclass(frozen=True)
class Scenario:
    name: str  # for the run's folder
    description: str
    members: tuple[Member, ...]
    files: tuple[Path, ...]  # that it was read from
    profiles: tuple[str, ...]
    warnings: tuple[str, ...]
    recorded_inputs: Mapping[str, str]  # checksums, if a run wrote this scenario


def text_at(document: Node, key: str) -> str:
    node = document.nearest([key])
    return " ".join(node.value.split()) if isinstance(node.value, str) else ""


def _chosen(names: Mapping[str, tuple[str, ...]], patterns: Sequence[str], source: Origin) -> set[str]:
    """Members by full name, by the name of their member or treatment, or by a pattern with * and ?."""
    chosen = set() if patterns else set(names)
    for pattern in patterns:
        found = [pattern] if pattern in names else [n for n in names if pattern in names[n] or fnmatchcase(n, pattern)]
        if not found:
            raise InputError(f"{source} has no member '{pattern}'. {suggest(pattern, list(names))}")
        chosen.update(found)
    return chosen


def _overshadowed(document: Node, members: Sequence[Node]) -> list[str]:
    """Settings of the user's own file that every member replaces, so that editing them changes nothing."""
    return [
        f"{node.origin}: {'.'.join(path)} has no effect, because every member sets its own "
        f"(first at {members[0].nearest(path).origin}). Set it in the members, or for all with --set."
        for path, node in layers.shared_part(document).leaves()
        if node.origin.source == document.origin.source and not any(m.nearest(path) is node for m in members)
    ]


def load_scenario(
    source: str | Path | Mapping[str, Any],
    profiles: Sequence[str] = (),
    overrides: layers.Overrides = (),
    members: Sequence[str] = (),
) -> Scenario:
    """Raises one `InputError` with all that is wrong. No data file is read yet."""
    documents = Documents()
    if isinstance(source, Mapping):
        name, document = (
            "scenario",
            documents.join(from_python(source, Origin("scenario", None, Path.cwd())), []),
        )
    else:
        path = find_scenario(source)
        name, document = path.stem, documents.read(path)
    document = layers.with_profiles(document, profiles)
    document, for_all = layers.with_overrides(document, overrides, documents.problems)
    variants = list(layers.expand(document))
    chosen = _chosen({name: parts for name, parts, _ in variants}, members, document.origin)

    problems, built = Remarks(len(chosen)), []
    for member, _, written in (variant for variant in variants if variant[0] in chosen):
        try:
            built.append(build_member(member, Node(merge(written, for_all).value, document.origin)))
        except InputError as error:
            problems.add(member, error.problems)
    if every := [*documents.problems, *problems.lines()]:
        raise InputError(*every)
    recorded = document.nearest(["provenance", "inputs"]).plain() if "provenance" in document.entries(name) else {}
    return Scenario(
        re.sub(r"[^\w.+ -]", "_", "-".join([name, *profiles])).lstrip(".") or "scenario",
        text_at(document, "description"),
        tuple(built),
        tuple(documents.parents),
        tuple(profiles),
        tuple(_overshadowed(document, [written for _, _, written in variants])),
        recorded if isinstance(recorded, dict) else {},
    )


def weather_source(given: Mapping[str, Any], overrides: Sequence[str] = ()) -> WeatherSource:
    """`forcing.weather` on its own. The keys of `overrides` may leave out that beginning."""
    written, problems = from_python({"forcing": {"weather": given}}, Origin("settings", None, Path.cwd())), list[str]()
    in_full = ["forcing.weather." + text.removeprefix("forcing.weather.") for text in overrides]
    written = merge(written, layers.with_overrides(written, in_full, problems)[1])
    plain = written.plain()
    find_files(plain, written, problems)
    source = validate(WeatherSource, plain["forcing"]["weather"], written, ("forcing", "weather"), None, problems)
    if problems or source is None:
        raise InputError(
            *(problem.removeprefix("settings: ").removeprefix("forcing.weather.file: ") for problem in problems)
        )
    return source
