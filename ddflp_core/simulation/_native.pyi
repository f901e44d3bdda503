from ddflp_core.simulation.draws import Draws
from ddflp_core.simulation.scenario import Scenario
from ddflp_core.simulation.trace import Trace

def run(scenario: Scenario, draws: Draws) -> Trace: ...
