# The 15 um band of CO2, seen from space and from the ground, before and after doubling the gas.
# It needs no download: the lines are the built-in demonstration list.
#
#     farwing run config/demo.yaml -o demo.nc && farwing-plot demo.nc

lines: builtin
gases: [CO2]
spectrum:
  range: [560, 780]   # cm-1
  average: 0.25       # means over bins of this width; the engine picks the step
atmosphere:
  profile: us-standard
paths:
  - {name: space, type: nadir}
  - {name: ground, type: zenith}
scenarios:
  - {name: 280 ppm, set: {CO2: 280 ppm}}
  - {name: 560 ppm, set: {CO2: 560 ppm}}
