# The sky that AERI measured at ARM's Southern Great Plains site on 2001-07-22 at 05:22 UTC.
# benchmarks/validation.py supplies the files.
spectrum: {range: [520, 1800], step: 0.002}
paths:
  - {name: sky, type: zenith, observer: 0.32 km}
instrument: aeri
output: {variables: [radiance]}
