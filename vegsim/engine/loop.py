"""The loop that drives every core."""

import time
from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from vegsim.engine.audit import Audit
from vegsim.engine.simulation import Simulation
from vegsim.forcing.canonical import Forcing
from vegsim.models.contract import State
from vegsim.output.parts import Outcome
from vegsim.processes.numerics import Array

_VALUES_IN_A_CHUNK = 2_000_000
_LONGEST_CHUNK = 183  # days


def chunks(simulation: Simulation) -> Iterator[Forcing]:
    forcing, plan = simulation.forcing, simulation.plan
    fitting = _VALUES_IN_A_CHUNK // (plan.computed.width * forcing.steps_per_day)
    days = simulation.member.settings.engine.chunk_days or min(max(fitting, 1), _LONGEST_CHUNK)
    if simulation.model.chunk_unit == "year":
        starts = plan.years.edges[: -1 : max(days // 365, 1)]
    else:
        # The first day goes alone, so that the run is seen to start, and other workers need not wait.
        starts = np.r_[
            forcing.start,
            np.arange(forcing.start + np.timedelta64(1, "D"), forcing.stop, np.timedelta64(days, "D")),
        ]
    return (forcing.between(start, stop) for start, stop in pairwise([*starts, forcing.stop]))


def _drift(before: State, after: State) -> float:
    """The largest change of a state variable, relative to its size."""
    sizes = {name: max(np.abs(values).max(), np.abs(before[name]).max()) for name, values in after.items()}
    return max((float(np.abs(after[n] - before[n]).max() / size) for n, size in sizes.items() if size), default=0.0)


def _spin_up(
    simulation: Simulation, prepared: object, state: State, outcome: Outcome, alive: Callable[[], None]
) -> State:
    """Repeat the period's forcing until the state no longer drifts."""
    model, limits = simulation.model, simulation.member.settings.spinup
    assert limits is not None
    audit = Audit(model)
    for cycle in range(1, limits.most_cycles + 1):
        before = {name: values.copy() for name, values in state.items()}
        for chunk in chunks(simulation):
            state, result = model.advance(prepared, state, chunk)
            audit.check(chunk, state, result)
            alive()
        outcome.spinup = {"cycles": cycle, "drift": _drift(before, state)}
        if outcome.spinup["drift"] <= limits.drift:
            return state
        state = model.jump(prepared, before, state)
    outcome.warnings.append(
        f"Spin-up did NOT reach equilibrium: after {limits.most_cycles} cycles the state still drifts by "
        f"{outcome.spinup['drift']:.2g} a cycle, where spinup.drift is {limits.drift:g}. Raise spinup.most_cycles."
    )
    return state


def simulate(simulation: Simulation, write: Callable[[Array], None], progress: Callable[[int], None]) -> Outcome:
    """Run a member. `write` gets each chunk's steps, and `progress` its days. Raises `RunError`."""
    model, outcome, started = simulation.model, Outcome(), time.process_time()
    prepared = model.prepare(simulation.forcing)
    state = model.start(prepared)
    if simulation.member.settings.spinup:
        state = _spin_up(simulation, prepared, state, outcome, lambda: progress(0))
    audit = Audit(model)
    for chunk in chunks(simulation):
        state, result = model.advance(prepared, state, chunk)
        audit.check(chunk, state, result)
        write(simulation.plan.computed.pack({**chunk.values, **result.outputs}, len(chunk)))
        progress(len(chunk) // chunk.steps_per_day)
    outcome.budgets, outcome.cpu_seconds = audit.worst, time.process_time() - started
    outcome.cautions = {sentence: count for sentence, count in audit.cautions.items() if count}
    return outcome
