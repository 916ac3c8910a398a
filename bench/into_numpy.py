"""Brings the particles of a file into NumPy: into_numpy.py FILE"""

import sys

import sdds_beam

beam = sdds_beam.read(sys.argv[1])
# This touches every page of memory.
print(sum(values[::512].sum() for values in dict(beam).values()))
