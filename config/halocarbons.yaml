# The infrared window with halocarbons and the collision-induced absorption of air.
# First: farwing download earth
# Then save files from hitran.org beside this one: N2-N2, O2-N2 and O2-O2 in the folder cia, and each
# halocarbon's cross-sections, for all temperatures and pressures, in its own folder.
spectrum: {range: [700, 1400], average: 0.5}
atmosphere:
  profile: us-standard
  set: {CO2: 420 ppm, CFC-11: 220 ppt, CFC-12: 490 ppt}
cia: [cia]
cross_sections: {CFC-11: xsc/CFC-11, CFC-12: xsc/CFC-12}
scenarios:
  - {name: present}
  - {name: without, scale: {CFC-11: 0, CFC-12: 0}}
