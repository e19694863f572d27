"""A program for `--command`, in the standard library alone: `program.py lines|once`."""

import json
import sys

import loops


def answer(request):
    inputs = [request[name] for name in ("samples", "levels", "rho", "gamma", "lambda1")]
    partition, graph = loops.candidate(*inputs)
    return {"partition": partition, "graph": graph}


if sys.argv[1] == "once":
    print("working...")
    json.dump(answer(json.load(sys.stdin)), sys.stdout, indent=1)
else:
    for line in sys.stdin:
        print(json.dumps(answer(json.loads(line))))
