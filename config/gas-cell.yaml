# A laboratory cell, by wavelength. It runs with no download, on the demonstration lines;
# for real work, remove the `lines` key after `farwing download CO2`.
lines: builtin
spectrum: {range: [4.15, 4.4], unit: um}
paths:
  - {name: thin, type: cell, length: 10 cm, pressure: 100 hPa, temperature: 296, vmr: {CO2: 0.01}}
  - {name: thick, type: cell, length: 10 cm, pressure: 1 atm, temperature: 296, vmr: {CO2: 0.01}}
output: {variables: [transmittance]}
