# Brightness temperature to 400 GHz: from the ground, and from orbit over a reflecting sea.
# First: farwing download earth
gases: [H2O, O2]
spectrum: {range: [1, 400], step: 0.05, unit: GHz}
atmosphere:
  profile: midlatitude-summer
surface: {emissivity: 0.6}
continuum: rosenkranz98
paths:
  - {name: ground, type: zenith}
  - {name: orbit, type: nadir, angle: 53}
