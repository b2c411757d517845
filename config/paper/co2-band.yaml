# Figure 1 of the paper: the nu3 band of CO2 in dry air.
#
#     farwing run config/paper/co2-band.yaml --set lines=FOLDER

gases: [CO2]
spectrum: {range: [2200, 2500], step: 0.02}
tolerance: 1e-6
model: projection
doppler: false
coupling:
  groups: [1900, 2800]   # the paper couples all lines within 300 cm-1 of the band's plot
paths:
  - {name: cell, type: cell, length: 10 cm, pressure: 1 atm, temperature: 20 C, vmr: {CO2: 1 %}}
output: {variables: [transmittance]}
