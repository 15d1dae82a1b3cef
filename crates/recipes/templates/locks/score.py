"""An objective for --score-with: a level comes in on each line, and its score goes out."""

import json
import sys

for line in sys.stdin:
    level = json.loads(line)
    places = {item["name"]: item["at"] for item in level["items"]}
    (x1, y1), (x2, y2) = places["red key"], places["red door"]
    print(abs(x1 - x2) + abs(y1 - y2), flush=True)  # the key is far from its door
