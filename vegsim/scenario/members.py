"""One member: its merged nodes, checked and turned into settings and parameters."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from vegsim.errors import InputError
from vegsim.files import require_file
from vegsim.forcing.sources import Source
from vegsim.models.contract import Model
from vegsim.models.registry import find_model
from vegsim.scenario.nodes import Node
from vegsim.scenario.problems import validate
from vegsim.scenario.settings import Settings
from vegsim.schema import Section, follow


@dataclass(frozen=True)
class Member:
    name: str
    settings: Settings
    parameters: Section
    written: Node

    def resolved(self) -> dict[str, Any]:
        """Every setting, defaults included, as plain values."""
        whole = self.settings.model_dump(mode="json", exclude_none=True)
        return whole | {"parameters": self.parameters.model_dump(mode="json", exclude_none=True)}

    def locate(self, problem: str) -> str:
        """A message that begins with a key, with the file and line of that key in front."""
        found = re.match(r"([a-z_]+(?:\.\w+)+|stand|period|spinup)(?:, entry (\d+))?", problem)
        if not found or found[1].partition(".")[0] not in Settings.model_fields:
            return problem
        entry = [int(found[2]) - 1] if found[2] else []
        return f"{self.written.nearest([*found[1].split('.'), *entry]).origin}: {problem}"


def _absolute(name: str, folder: Path) -> Path:
    path, from_windows = (folder / Path(text).expanduser() for text in (name, name.replace("\\", "/")))
    return path if path.exists() or not from_windows.exists() else from_windows


def find_files(given: dict[str, Any], written: Node, problems: list[str]) -> None:
    """Make each source's file absolute, from the folder of the scenario file that names it."""
    for path, node in written.leaves():
        if path[-1:] != ("file",) or not isinstance(node.value, str):
            continue
        section, _ = follow(Settings, path[:-1])
        if section and issubclass(section, Source):
            source = given
            for key in path[:-1]:
                source = source[key]
            try:
                source["file"] = str(_absolute(node.value, node.origin.folder))
                require_file(Path(source["file"]))
            except InputError as error:
                problems.append(f"{node.origin}: {'.'.join(path)}: {error}")
            except (OSError, ValueError, RuntimeError) as error:
                problems.append(f"{node.origin}: {'.'.join(path)} is not a path that can be opened ({error}).")


def build_member(name: str, written: Node) -> Member:
    """Raises all of the member's problems at once."""
    given, problems = written.plain(), list[str]()
    core: type[Model] | None = None
    if isinstance(given.get("model"), str):
        try:
            core = find_model(given["model"].strip().lower())
        except InputError as error:
            problems.append(f"{written.nearest(['model']).origin}: {error}")
    find_files(given, written, problems)
    schema, parameters = core.schema if core else None, None
    settings = validate(Settings, given, written, (), schema, problems)
    if schema and isinstance(own := given.get("parameters") or {}, dict):
        parameters = validate(schema, own, written, ("parameters",), schema, problems)
    if problems or settings is None or parameters is None:
        raise InputError(*problems)
    return Member(name, settings, parameters, written)
