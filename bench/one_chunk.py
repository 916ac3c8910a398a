"""Writes, or reads with h5py, an openPMD file whose datasets are one gzip chunk each."""

import sys

import h5py
import numpy as np

ROWS = 1_000_000
RECORDS = {
    f"{record}/{axis}": scale
    for record, scale in (("position", 1e-4), ("momentum", 1e3))
    for axis in "xyz"
}

job, path = sys.argv[1:]
with h5py.File(path, "w" if job == "write" else "r") as file:
    if job == "write":
        random = np.random.default_rng(1)
        file.attrs["speciesType"] = "electron"
        for name, scale in RECORDS.items():
            values = scale * random.standard_normal(ROWS) + (1e8 if name == "momentum/z" else 0)
            file.create_dataset(name, data=values, chunks=(ROWS,), compression="gzip")
    else:
        for name in RECORDS:
            file[name][:]
