"""What a run says about itself, in summary.json and in the attributes of its NetCDF files."""

from collections.abc import Mapping
from typing import Any

from vegsim.batch.study import Study
from vegsim.errors import Remarks
from vegsim.models.registry import find_model
from vegsim.output.folder import FORMAT_VERSION
from vegsim.output.parts import Outcome
from vegsim.version import __version__


def run_warnings(outcomes: Mapping[str, Outcome]) -> list[str]:
    """Each caution is said once, with the range of its counts among the members."""
    remarks, counts = Remarks(len(outcomes)), dict[str, set[int]]()
    for outcome in outcomes.values():
        for sentence, count in outcome.cautions.items():
            counts.setdefault(sentence, set()).add(count)
    spans = {key: f"{min(n)} to {max(n)}" if len(n) > 1 else str(min(n)) for key, n in counts.items()}
    for name, outcome in outcomes.items():
        remarks.add(name, [*outcome.warnings, *(key.replace("{}", spans[key]) for key in outcome.cautions)])
    return remarks.lines()


def attributes(study: Study, started: str) -> dict[str, Any]:
    models = dict.fromkeys(plan.model for plan in study.plans.values())
    return {
        "title": study.scenario.description or study.scenario.name,
        "source": f"vegsim {__version__}, {', '.join(models)}",
        "references": "; ".join(find_model(name).reference for name in models),
        "history": f"{started} vegsim run {study.scenario.name}",
        "data": study.data,
        "comment": study.data_notice,
        "format_version": FORMAT_VERSION,
    }


def summarise(
    study: Study, outcomes: Mapping[str, Outcome], files: list[str], timing: dict[str, Any]
) -> dict[str, Any]:
    members, budgets = {}, dict[str, float]()
    for member in study.scenario.members:
        plan, outcome, period = study.plans[member.name], outcomes[member.name], member.settings.period
        members[member.name] = {
            "model": plan.model,
            "status": "failed" if outcome.error else "done",
            **({"error": outcome.error} if outcome.error else {}),
            "physics": member.settings.physics,
            "start": period.start.isoformat(),
            "end": period.end.isoformat(),
            "generated": plan.generated,
            "derived": study.notes[member.name].derived,
            "filled": study.notes[member.name].filled,
            "budgets": outcome.budgets,
            **({"spinup": outcome.spinup} if outcome.spinup else {}),
            "cpu_seconds": round(outcome.cpu_seconds, 3),
            "fingerprint": study.fingerprints[member.name],
        }
        budgets |= {name: max(worst, budgets.get(name, 0.0)) for name, worst in outcome.budgets.items()}
    return {
        "format_version": FORMAT_VERSION,
        "vegsim": __version__,
        "scenario": study.scenario.name,
        "description": study.scenario.description,
        "data": study.data,
        "members": members,
        "budgets": budgets,
        "warnings": [*study.warnings, *run_warnings(outcomes)],
        "adjustments": study.adjustments,
        "inputs": study.inputs,
        "timing": timing | {"cpu_seconds": round(sum(outcome.cpu_seconds for outcome in outcomes.values()), 3)},
        "headline": list(dict.fromkeys(name for plan in study.plans.values() for name in plan.headline)),
        "files": files,
    }
