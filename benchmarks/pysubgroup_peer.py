"""pysubgroup's beam search on a table in a file. It prints its time and its best rule's rows.

This runs in an environment of its own, because pysubgroup needs an older NumPy than Outcrop does.
"""

import json
import sys
import time

import numpy as np
import pandas as pd
import pysubgroup as ps

WIDTH = 20

if __name__ == "__main__":
    frame = pd.DataFrame(dict(np.load(sys.argv[1])))
    labels = frame.select_dtypes(exclude="number").columns
    frame = frame.astype(dict.fromkeys(labels, "category"))
    start = time.perf_counter()
    selectors = ps.create_selectors(frame, nbins=10, intervals_only=False, ignore=["y"])
    task = ps.SubgroupDiscoveryTask(
        frame, ps.BinaryTarget("y", 1), selectors, ps.StandardQF(0.5), WIDTH, depth=3
    )
    found = ps.BeamSearch(beam_width=WIDTH).execute(task)
    seconds = time.perf_counter() - start
    _, best = found.to_descriptions()[0][:2]
    rows = np.flatnonzero(best.covers(frame)).tolist()
    print(json.dumps({"seconds": seconds, "rule": str(best), "rows": rows}))
