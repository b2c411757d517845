# Figure 5a of the paper: the 60 GHz band of oxygen in moist air.
#
#     farwing run config/paper/moist-air-60ghz.yaml --set lines=FOLDER

gases: [H2O, O2]
spectrum: {range: [50, 70], step: 0.02, unit: GHz}
tolerance: 1e-6
model: projection
doppler: false
coupling:
  groups: [0, 313.3]   # cm-1: the paper couples all lines within 300 cm-1 of 0 to 400 GHz
continuum: rosenkranz98
cia: []   # the paper has no collision-induced absorption
paths:
  - name: cell
    type: cell
    length: 100 m
    pressure: 1 atm
    temperature: 15 C
    vmr: {O2: 21 %, H2O: 1.01 %}   # 60 % relative humidity
output: {variables: [transmittance]}
