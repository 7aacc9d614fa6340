"""A million operations on a state, beside the same file with no state."""

from pathlib import Path

from packages import TOOL, manifest, write
from timing import Entrant, compare

CLEAN: str = "rm -rf .olympack tests-data"
SIZES: str = '"1 <= n <= 1e5", "1 <= q <= 1e6"'
MULTISET: str = f"""[input]
format = "n q\\nq lines, one of:\\n  1 x\\n  2 x\\n  3 k"
constraints = [{SIZES}, "1 <= x <= 1e9", "1 <= k <= q"]
"""
MULTISET_STEPS: str = """state.S = "multiset"
steps.1 = { does = "S += x" }
steps.2 = { needs = "x in S", does = "S -= x" }
steps.3 = { needs = "k <= size(S)" }
"""
GRAPH: str = f"""[input]
format = "n q\\nq lines, one of:\\n  1 u v\\n  2 u v\\n  3 u v"
constraints = [{SIZES}, "1 <= u <= n", "1 <= v <= n", "u != v"]
"""
GRAPH_STEPS: str = """state.S = "graph(n)"
steps.1 = { needs = "(u, v) not in S", does = "S += (u, v)" }
steps.2 = { needs = "(u, v) in S", does = "S -= (u, v)" }
"""
FOREST_STEPS: str = GRAPH_STEPS.replace("(u, v) not in S", "not linked(S, u, v)")


def measure(work: Path, rounds: int) -> None:
    kinds = [("multiset", MULTISET, MULTISET_STEPS), ("graph", GRAPH, GRAPH_STEPS), ("forest", GRAPH, FOREST_STEPS)]
    for name, declared, steps in kinds:
        plain = write(work / name / "plain", {"package.toml": manifest('"random n=max q=max"', declared)})
        for shape in ["", " S=grow-drain"]:
            package = {"package.toml": manifest(f'"random n=max q=max{shape}"', declared + steps)}
            folders = [(f"a {name}{shape}", write(work / name / "state", package)), ("no state", plain)]
            draws = [Entrant(label, folder, f"{TOOL} generate", CLEAN) for label, folder in folders]
            compare("draw 10^6 operations", rounds, draws)
            validate = f"{TOOL} validate {work / name}/state/tests-data/in/t1a.in"
            compare("validate them", rounds, [Entrant(label, folder, validate) for label, folder in folders])
