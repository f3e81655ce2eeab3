"""A pass in Python: (prim square x) => (prim * x x), where x is a local variable."""

import json
import sys
from typing import Any


def rewrite(node: Any) -> Any:
    if isinstance(node, list):
        return [rewrite(element) for element in node]
    if not isinstance(node, dict) or "form" not in node:
        return node
    # Keeping the other keys keeps `at`, and so the node's place in the source.
    match node["form"], rewrite(node["parts"]):
        case "prim", [{"symbol": "square"}, {"variable": _} as variable]:
            return node | {"parts": [{"symbol": "*"}, variable, variable]}
        case _, parts:
            return node | {"parts": parts}
    return node


json.dump(rewrite(json.load(sys.stdin)), sys.stdout)
