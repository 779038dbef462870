"""What release-1.1.pleat holds. Run with that release's module, this script made the store:

    PYTHONPATH=BUILD/python python3 release_1_1.py BUILD/bin/pleat release-1.1.pleat

The store is never made again, because it stands for a user's file.
"""

import datetime
import decimal
import subprocess
import sys

import numpy as np
import pandas as pd

import pleat

# Each table of intervals or points has enough records for several pages, classes or bands.
SHIFTS = [(i * 10, i * 10 + 7 ** (i % 6), f"s{i}") for i in range(1200)]
GENES = {group: [(i * 0.5, i * 0.5 + i % 40, f"{group}.{i}") for i in range(count)]
         for group, count in (("chr1", 600), ("chr2", 3))}
PLANE = [(i % 50, i // 50, f"p{i}") for i in range(2000)]
GLOBE = [(i % 36 * 10 - 180, i // 36 * 10 - 90, f"g{i}") for i in range(36 * 19)]

QUOTE = np.dtype([("bid", "<f8"), ("size", "<i4"), ("venue", "S4")])
STRUCTS = np.array([(i / 4, -i, b"NYSE"[:i % 5]) for i in range(300)], QUOTE)

# For each table that `pleat import` made: the file, and the options.
TEXTS = {
    "visits": ("start,seen,who\n2024-01-15 12:00,2024-01-15 12:05,Ann\n"
               "2024-07-15 12:00,2024-07-15 12:30,\"Bo, Jr\"\n",
               ["--key", "start", "--zone", "Europe/Berlin"]),
    "levels": ("depth;level\n1,5;1.204,5\n2,25;998,25\n3;\n", ["--key", "depth"]),
    "trades": ("n,venue,id,price\n1,NYSE,IBM,101.25\n2,NYSE,IBM,101.5\n1,LSE,BP,4.75\n",
               ["--key", "n", "--by", "venue", "--by", "id"]),
    "exons": ("chrom\tstart\tend\nchr1\t10\t20\nchr1\t20\t30\nchr2\t5\t6\n",
              ["--key", "start", "--end", "end", "--half-open", "--by", "chrom"]),
    "towns": ("town,lon,lat\nSuva,178.44,-18.14\nApia,-171.77,-13.83\n",
              ["--x", "lon", "--y", "lat", "--sphere"]),
}

AT = pd.to_datetime(["2024-03-31 00:30", "2024-03-31 01:30", "2024-10-27 01:30"])
FORMS = pd.DataFrame({
    "key": [10, 20, 30],
    "small": np.array([1, 2, 255], "u1"),
    "real": [101.25, np.nan, -1.0],
    "flag": [True, False, True],
    "time": AT,
    "zoned": AT.tz_localize("UTC").tz_convert("Europe/Berlin"),
    "span": pd.to_timedelta([1, None, 3], "ms"),
    "count": pd.array([1, None, 2**62], "Int64"),
    "grade": pd.Categorical(["b", None, "a"], ["b", "a"]),
    "text": ["é", None, ""],
    "rich": [decimal.Decimal("1.50"), b"\xff", (datetime.date(2024, 3, 1), 2)],
})
# For each table that load_frame made: the frame, and the arguments.
FRAMES = {
    "frame": (FORMS.set_axis(pd.Index(["x", "y", "z"], name="row"))[::-1], {"key": "key"}),
    "frame-bare": (FORMS, {"key": "key", "index": False}),
    "frame-groups": (pd.DataFrame({"time": AT.tz_localize("UTC"), "id": ["b", "a", "b"],
                                   "bid": [1.5, 2.5, 3.5]}), {"key": "time", "by": "id"}),
    "frame-intervals": (pd.DataFrame({"chrom": ["chr2", "chr1", "chr1"], "start": [5, 20, 10],
                                      "end": [6, 30, 20], "score": [0.5, 1.5, 2.5]}),
                        {"key": "start", "end": "end", "half_open": True, "by": "chrom"}),
}


def make(command, path):
    with pleat.open(path) as store, store.write() as txn:
        shifts = txn.intervals("shifts", "i64", dtype=str)
        shifts.bulk_load(*zip(*SHIFTS))
        genes = txn.intervals("genes", "f64", half_open=True, dtype=str)
        for group, records in GENES.items():
            for start, end, value in records:
                genes.group(group).insert((start, end), value)
        txn.points("plane", dtype=str).bulk_load(*zip(*PLANE))
        txn.points("globe", sphere=True, dtype=str).bulk_load(*zip(*GLOBE))
        txn.table("structs", "u64", dtype=QUOTE).bulk_load(np.arange(len(STRUCTS)), STRUCTS)
        for name, (frame, arguments) in FRAMES.items():
            txn.load_frame(name, frame, **arguments)
    for name, (text, options) in TEXTS.items():
        subprocess.run([command, "import", path, "-", "--table", name, *options],
                       input=text.encode(), check=True)


if __name__ == "__main__":
    assert pleat.__version__ == "1.1.0"
    make(*sys.argv[1:])
