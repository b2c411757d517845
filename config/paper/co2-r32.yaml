# Figure 3b of the paper: the R32 line of CO2's nu3 band.
#
#     farwing run config/paper/co2-r32.yaml --set lines=FOLDER

gases: [CO2]
spectrum: {range: [2370.9, 2371.95], step: 0.002}
tolerance: 1e-6
model: projection
doppler: false
coupling:
  groups: [1900, 2800]   # the paper couples all lines within 300 cm-1 of the band's plot
paths:
  - {name: cell, type: cell, length: 10 cm, pressure: 1 atm, temperature: 20 C, vmr: {CO2: 1 %}}
output: {variables: [transmittance]}
