# Emission of CO2 and O3 along refracted rays through the limb, at the resolution of MIPAS.
# First: farwing download earth
spectrum:
  range: [685, 820]
atmosphere:
  profile: us-standard
  set: {CO2: 420 ppm}
paths:
  - {name: 12km, type: limb, tangent: 12 km}
  - {name: 25km, type: limb, tangent: 25 km}
  - {name: 40km, type: limb, tangent: 40 km}
instrument: {shape: gaussian, width: 0.05, step: 0.025}
output: {variables: [radiance, transmittance]}
