"""Times tshistory, in its own environment. frames.py sends two versions of a series, then a line for each round."""

import json
import sys
import time

import pandas as pd
from sqlalchemy import create_engine
from tshistory.api import timeseries
from tshistory.schema import tsschema

_NAME = "series"


def main(url: str, reads: int) -> None:
    tsschema().create(create_engine(url))
    store = timeseries(url, sources={})
    earlier, later = (pd.Series(list(each.values()), pd.to_datetime(list(each))) for each in json.loads(input()))
    store.update(_NAME, earlier, "benchmark")
    moment = pd.Timestamp.now("UTC")
    store.update(_NAME, later, "benchmark")
    if store.get(_NAME, revision_date=moment).tolist() != earlier.tolist():
        raise RuntimeError("tshistory did not give back the earlier values")
    print(0, flush=True)
    for _ in sys.stdin:
        started = time.process_time()
        for _ in range(reads):
            store.get(_NAME, revision_date=moment)
        print((time.process_time() - started) / reads, flush=True)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
