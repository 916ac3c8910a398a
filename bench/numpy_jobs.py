"""What a NumPy user would write for each job: numpy_jobs.py JOB INPUT OFFSET OUTPUT.

OFFSET is where the table starts, in bytes or lines, so NumPy is spared the header and all checks.
"""

import sys

import numpy as np

job, source, offset, output = sys.argv[1], sys.argv[2], int(sys.argv[3]), sys.argv[4]

if job == "loadtxt":
    np.loadtxt(source, skiprows=offset).tofile(output)
    sys.exit()

beam = np.fromfile(source, offset=offset).reshape(-1, 7)
if job == "prepare":
    beam = beam[(beam[:, 5] >= 199.7) & (beam[:, 5] <= 200.3)]
    beam[:, :5] -= beam[:, :5].mean(axis=0)
    beam.tofile(output)
elif job == "stats":
    print(beam[:, :6].mean(axis=0), np.cov(beam[:, :6].T, bias=True))
elif job == "hist":
    print(np.histogram(beam[:, 4], bins=100))
elif job == "transpose":
    beam.T.copy().tofile(output)
elif job == "savetxt":
    beam[:, 6] = beam[:, 6].view(np.uint64)
    np.savetxt(output, beam, fmt="%.17g")
