# Climate sensitivity: the radiative-convective equilibrium of one column, with CO2 as it is and
# doubled. First: farwing download earth
spectrum: {range: [10, 50000]}  # cm-1: thermal and solar
atmosphere:
  profile: us-standard          # its pressures and gases; its temperatures are only the start
surface: {albedo: 0.2}          # which stands in for clouds too
sun: {zenith: 47.88, irradiance: 510}   # gives the Earth's mean of 342 W/m2
scenarios:                      # warming is against the first
  - {set: {CO2: [348 ppm, 696 ppm]}}
climate:
  equilibrium: {lapse_rate: 6.5, humidity: manabe}
