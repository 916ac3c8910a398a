# A photocathode: 100 pC from a round spot, with a flat-top laser pulse.
n_particle: 20000
species: electron
total_charge: 100 pC
start:
  type: cathode
  MTE: 150 meV
r_dist:
  type: radial_uniform
  max_r: 0.5 mm
t_dist:
  type: super_gaussian
  sigma_t: 3 ps
  alpha: { value: 0.25, units: '' }
