# The Earth from orbit, as IASI sees it, straight down and at the edge of its swath.
# First: farwing download earth
spectrum:
  range: [645, 2760]
atmosphere:
  profile: midlatitude-summer
  set: {CO2: 420 ppm}
surface: {temperature: 297, emissivity: 0.98}
paths:
  - {name: nadir, type: nadir}
  - {name: slant, type: nadir, angle: 48}
instrument: iasi
