# The sky that AERI measured at ARM's Southern Great Plains site on 2001-07-22 at 05:22 UTC.
# benchmarks/validation.py supplies the files. The range starts on one of the instrument's channels.
spectrum: {range: [520.236847, 1800], step: 0.002}
paths:
  - {name: sky, type: zenith, observer: 0.32 km}
instrument: {shape: sinc, max_path_difference: 1.03702766}
output: {variables: [radiance]}
