# The infrared window with halocarbons.
# First: farwing download earth
# Then save each halocarbon's cross-sections from hitran.org, for all temperatures and pressures, in
# its own folder beside this file.
spectrum: {range: [700, 1400], average: 0.5}
atmosphere:
  profile: us-standard
  set: {CO2: 420 ppm, CFC-11: 220 ppt, CFC-12: 490 ppt}
cross_sections: {CFC-11: xsc/CFC-11, CFC-12: xsc/CFC-12}
scenarios:
  - {name: present}
  - {name: without, scale: {CFC-11: 0, CFC-12: 0}}
