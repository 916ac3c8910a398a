"""What a NumPy user would write for each job: numpy_jobs.py JOB INPUT OUTPUT.

The input's name is its number of particles, such as 1e7.sdds. That spares NumPy the header.
"""

import os
import re
import sys

import numpy as np

job, source, output = sys.argv[1:]

if job == "loadtxt":
    with open(source) as file:
        header = next(i for i, line in enumerate(file) if re.fullmatch(r"-?\d\S*( \S+){6}\n", line))
    np.loadtxt(source, skiprows=header).tofile(output)
    sys.exit()

offset = os.path.getsize(source) - 56 * int(float(source.removesuffix(".sdds")))
beam = np.fromfile(source, offset=offset).reshape(-1, 7)
if job == "prepare":
    beam = beam[(beam[:, 5] >= 199.7) & (beam[:, 5] <= 200.3)]
    beam[:, :5] -= beam[:, :5].mean(axis=0)
    beam.tofile(output)
elif job == "stats":
    print(beam[:, :6].mean(axis=0), np.cov(beam[:, :6].T, bias=True))
elif job == "savetxt":
    beam[:, 6] = beam[:, 6].view(np.uint64)
    np.savetxt(output, beam, fmt="%.17g")
