# What does doubling CO2 do? Forcing, stratospheric adjustment, feedback and sensitivity of one column.
# First: farwing download earth
#
#     farwing run config/co2-doubling.yaml && farwing-plot co2-doubling.nc
#
# With --set lines=builtin it needs no download, but then only CO2 has lines.
spectrum: {range: [10, 3250]}   # cm-1; the engine picks the points
atmosphere:
  profile: us-standard
fluxes: {bands: 10}             # cm-1 wide, for the spectrum of the forcing
scenarios:                      # forcings are against the first
  - {name: preindustrial, set: {CO2: 284.3 ppm}}
  - {name: doubled, set: {CO2: 568.6 ppm}}
climate: {adjust: stratosphere, feedback: true}
