# The sky from the ground, as an unapodised Fourier spectrometer like AERI sees it.
# First: farwing download earth
# For your own radiosonde: --set atmosphere.profile=FILE
spectrum:
  range: [520, 1800]
atmosphere:
  profile: midlatitude-summer
  above: midlatitude-summer   # completes a sounding: the levels above it, and the gases it lacks
  set: {CO2: 420 ppm}
paths:
  - {name: sky, type: zenith}
instrument: {shape: sinc, max_path_difference: 1.037}
output: {variables: [radiance, brightness_temperature]}
