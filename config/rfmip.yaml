# The clear-sky longwave protocol of RFMIP (Pincus et al. 2020): 100 sites, weighted to a global mean.
# First: farwing download earth
# Then save beside this file the protocol's input as rfmip-input.nc, and from hitran.org each
# halocarbon's cross-sections in its own folder.
# For a first look, add: --set 'atmosphere.columns=[0, 1, 2]'
spectrum: {range: [10, 3250]}   # cm-1; the engine picks the points
atmosphere:
  profile: rfmip-input.nc
cross_sections:
  CFC-11: xsc/CFC-11
  CFC-12: xsc/CFC-12
  CFC-113: xsc/CFC-113
  HCFC-22: xsc/HCFC-22
  CCl4: xsc/CCl4
  CF4: xsc/CF4
  SF6: xsc/SF6
fluxes:
  bands: [10, 350, 500, 630, 700, 820, 980, 1080, 1180, 1390, 1480, 1800, 2080, 2250, 2390, 2680, 3250]
scenarios:                      # forcings are against the first
  - {name: preindustrial-CO2, experiment: 8}
  - {name: present-day, experiment: 0}
  - {name: 2xCO2, experiment: 5}
  - {name: 4xCO2, experiment: 2}
