"""For each line `FIRST COUNT`, makes those levels of a sample, and answers with a line."""

import json
import sys

import wavesmith

job = wavesmith.Job(sys.argv[1], **json.loads(sys.argv[2]))
for line in sys.stdin:
    first, count = map(int, line.split())
    print(sum(job.generate(seed).tiles.size for seed in range(first, first + count)), flush=True)
