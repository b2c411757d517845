# Figure 6 of the paper: 10 torr of water in nitrogen. HITRAN's air widths stand in for nitrogen's.
#
#     farwing run config/paper/nitrogen-water-183ghz.yaml --set lines=FOLDER

gases: [H2O]
spectrum: {range: [150, 240], step: 0.1, unit: GHz}
tolerance: 1e-6
model: projection
doppler: false
coupling:
  groups: [0, 313.3]   # cm-1: the paper couples all lines within 300 cm-1 of 0 to 400 GHz
continuum: rosenkranz98
paths:
  - name: cell
    type: cell
    length: 100 m
    pressure: 1 atm
    temperature: 23 C
    vmr: {H2O: 0.0131579}   # 1/76
output: {variables: [transmittance]}
