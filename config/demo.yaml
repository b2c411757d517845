# The 15 um band of CO2 as seen from space, today and with twice the gas.
# It needs no download: the lines are the built-in demonstration list.
#
#     farwing run config/demo.yaml -o demo.nc && farwing-plot demo.nc

lines: builtin
gases: [CO2]
spectrum:
  range: [540, 800]   # cm-1; the engine picks a step that resolves the lines
atmosphere:
  profile: us-standard
  set: {CO2: 420 ppm}
paths:
  - {name: space, type: nadir}
instrument: {shape: gaussian, width: 2, step: 0.25}   # remove this to keep every line
scenarios:
  - {name: today}
  - {name: doubled CO2, scale: {CO2: 2}}
