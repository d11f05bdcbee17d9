"""A scenario whose members have all been checked against their input."""

from dataclasses import dataclass

from vegsim.engine.simulation import set_up
from vegsim.errors import InputError, Remarks
from vegsim.forcing.canonical import Notes
from vegsim.forcing.loader import Loader
from vegsim.output.plan import Plan
from vegsim.output.provenance import fingerprint
from vegsim.scenario.loading import Scenario


@dataclass(frozen=True)
class Study:
    scenario: Scenario
    loader: Loader
    plans: dict[str, Plan]
    fingerprints: dict[str, str]
    trees: dict[str, int]
    notes: dict[str, Notes]
    inputs: dict[str, str]  # checksums, by path or dataset
    warnings: list[str]
    adjustments: list[str]

    @property
    def generated(self) -> list[str]:
        return sorted({part for plan in self.plans.values() for part in plan.generated})

    @property
    def data(self) -> str:
        return "generated" if self.generated else "measured"

    @property
    def data_notice(self) -> str:
        if not self.generated:
            return "Measured data."
        return (
            f"GENERATED DATA: the {' and the '.join(self.generated)} come from statistics, not from measurements. "
            "These are not results for the real site and years."
        )


def check_scenario(scenario: Scenario) -> Study:
    """Reads every member's input. Raises one `InputError` with all that is wrong."""
    problems, warnings, adjustments = (Remarks(len(scenario.members)) for _ in range(3))
    loader, plans, fingerprints, trees, inputs = Loader(), {}, {}, {}, dict[str, str]()
    by_member = {}
    for member in scenario.members:
        try:
            simulation = set_up(member, loader)
        except InputError as error:
            problems.add(member.name, error.problems)
            continue
        notes, stand = simulation.notes, simulation.model.setting.stand
        warnings.add(member.name, notes.warnings)
        adjustments.add(member.name, notes.adjustments)
        inputs |= notes.files
        by_member[member.name] = Notes(filled=notes.filled, derived=notes.derived)
        plans[member.name], fingerprints[member.name] = simulation.plan, fingerprint(member, notes.files)
        trees[member.name] = int(stand.target.sum()) if stand else 0
    if lines := problems.lines():
        raise InputError(*lines)
    changed = [
        f"{name} has changed since this scenario was written by a run, so the results will differ."
        for name, checksum in inputs.items()
        if scenario.recorded_inputs.get(name, checksum) != checksum
    ]
    every = [*scenario.warnings, *changed, *warnings.lines()]
    return Study(scenario, loader, plans, fingerprints, trees, by_member, inputs, every, adjustments.lines())
