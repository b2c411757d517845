# LBLRTM's physics, for comparison with it. benchmarks/validation.py supplies the files.
gases: [H2O, CO2, O3, N2O, CO, CH4, O2]
spectrum: {range: [10, 3250], step: 0.00029, average: 1}
surface: {temperature: 288.2, emissivity: 1}
model: truncated
cia: []
paths:
  - {name: nadir, type: nadir}
output: {variables: [radiance, transmittance]}
