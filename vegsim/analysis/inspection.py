"""What was understood from a weather file, as plain data."""

import re
from typing import Any

import numpy as np

from vegsim.errors import listed
from vegsim.forcing.canonical import DAY, Location, stamp, step_text
from vegsim.forcing.derived import HIGH, LOW, Context, Route, T, find_route
from vegsim.forcing.gaps import find_gaps
from vegsim.forcing.standalone import Standing
from vegsim.models.registry import find_model, model_names
from vegsim.variables import WEATHER

_TOO_GAPPY = 0.15  # of the steps


def _variable(standing: Standing, name: str) -> dict[str, Any]:
    file, values = standing.file, standing.values.get(name, np.full(len(standing.present), np.nan))
    known, field = values[np.isfinite(values)], file.fields.get(name)
    lengths = np.diff(find_gaps(np.isnan(values) & ~file.lacking[standing.span])).ravel()
    days = np.diff(standing.grid.edges) / np.timedelta64(1, "D")
    return {
        "column": field.name if field else "(minimum + maximum) / 2",
        "file_unit": field and (file.reading(name).unit if name in standing.values else field.unit),
        "unit": WEATHER[name].unit,
        **{
            key: float(reduce(known)) if len(known) else None
            for key, reduce in (("mean", np.mean), ("min", np.min), ("max", np.max))
        },
        "total": float(np.nansum(values * days)) if WEATHER[name].is_flux and len(known) else None,
        "missing": int(np.isnan(values[standing.present]).sum()),
        "gaps": len(lengths),
        "longest_gap": int(lengths.max(initial=0)),
        "problem": standing.problems.get(name),
    }


def _verdict(standing: Standing, model: str) -> dict[str, Any]:
    """Whether the file can drive a core, at a site whose place and elevation a scenario gives."""
    core, file = find_model(model), standing.file
    expected = ~file.lacking[standing.span]
    gaps = {
        name: int(np.isnan(values[expected]).sum()) for name, values in standing.values.items() if name in file.fields
    }
    readable = {n: Route(n, 0, gaps.get(n, 0)) for n in file.fields if gaps.get(n, 0) < expected.sum()}
    context = Context(standing.grid, Location(0.0, 0.0, 0.0, 0.0), 1.0)
    needs = [n for n in core.needs if n in WEATHER] + [LOW, HIGH] * (file.step >= DAY > core.step and T in core.needs)
    routes = {name: find_route(name, readable, context) for name in needs if name != "co2"}
    reads = [name for route in routes.values() if route for name in route.reads]
    reads = list(dict.fromkeys([*reads, *(name for name in core.accepts if name in readable)]))

    if absent := [name for name, route in routes.items() if route is None and name not in (LOW, HIGH)]:
        return {"can_run": False, "verdict": f"no: it lacks {listed(absent)}"}
    vital = [name for name in reads if name not in (*core.accepts, "air_pressure")]
    if gappy := [name for name in vital if readable[name].gaps > _TOO_GAPPY * expected.sum()]:
        return {"can_run": False, "verdict": f"no: too gappy in {listed(gappy)}, but a part of its period may do"}
    wants = {
        "once the fault in {} is settled": [name for name in reads if name in standing.problems],
        "with gap rules for {}": [name for name in reads if readable[name].gaps],
        "with forcing.{}": ["co2"] * ("co2" in needs and ("co2" not in readable or bool(readable["co2"].gaps))),
        "with {} estimated": [name for name, route in routes.items() if route and route.is_estimate],
    }
    terms = [text.format(listed(names)) for text, names in wants.items() if names]
    return {"can_run": True, "verdict": ", ".join(["yes", "; ".join(terms)]) if terms else "yes"}


def inspect_weather(standing: Standing) -> dict[str, Any]:
    file, record = standing.file, standing.file.record
    used = {part for field in file.fields.values() for part in re.split(r" (?:and|\+|x) |, ", field.name)}
    return {
        "file": file.name,
        "format": record.format,
        "records": int(standing.present.sum()),
        "absent_records": int((~standing.present).sum()),
        "step_seconds": file.step,
        "step": step_text(file.step),
        "start": stamp(standing.grid.start),
        "stop": stamp(standing.grid.stop),
        "stamp": file.steps.stamp,
        "utc_offset": None if file.step >= DAY else file.clock,
        "position": record.position,
        "variables": {
            name: _variable(standing, name) for name in WEATHER if name in file.fields or name in standing.values
        },
        "other_columns": [name for name in record.columns if name not in used],
        "cores": {model: _verdict(standing, model) for model in model_names()},
        "adjustments": standing.notes.adjustments,
        "warnings": standing.notes.warnings,
    }
