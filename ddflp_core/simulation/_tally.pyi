from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.simulation.draws import Draws
from ddflp_core.simulation.scenario import Scenario
from ddflp_core.simulation.trace import Trace

def tally(
    scenario: Scenario, draws: Draws, trace: Trace, ends: Floats
) -> tuple[Floats, Floats, Floats]: ...
def pick(cumulative: Floats, row: Ints, draws: Floats) -> Ints: ...
def follow_shares(scenario: Scenario, draws: Draws, trace: Trace) -> None: ...
