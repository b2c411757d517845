version: 1
spectrum:
  range: [10, 3250]
  average: 1
atmosphere: {profile: us-standard, above: tropical, experiment: 1, max_levels: 9}
model: rosenkranz
coupling: {groups: [1, 900], scale: 1.005, passive: false, strongest: 50}
dicke: 0.01
speed_dependence: lines
per_gas: {h2o: {cutoff: 30, pedestal: no}, CO2: {doppler: on, coupling: {groups: window}}}
continuum: c.nc
cia: a.cia
fluxes: {angles: 4, bands: 500}
scenarios: [{name: a, set: {CO2: 0}}, {scale: {CH4: 2}, warming: 4, humidity: fixed-relative}]
climate: {adjust: stratosphere, feedback: true}
output: {file: out.nc, variables: [radiance, forcing]}
