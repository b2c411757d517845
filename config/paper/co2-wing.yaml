# Figure 2 of the paper: the far wing of CO2's nu3 band, with the coupling raised by 0.5 %.
#
#     farwing run config/paper/co2-wing.yaml --set lines=FOLDER

gases: [CO2]
spectrum: {range: [2385, 2500], step: 0.02}
tolerance: 1e-6
model: projection
doppler: false
coupling:
  groups: [1900, 2800]   # the paper couples all lines within 300 cm-1 of the band's plot
  scale: 1.005
paths:
  - {name: cell, type: cell, length: 10 cm, pressure: 1 atm, temperature: 20 C, vmr: {CO2: 1 %}}
output: {variables: [transmittance]}
