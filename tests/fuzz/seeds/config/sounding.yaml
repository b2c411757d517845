channels:
  - {name: v1, centre: 51.26 GHz, width: 0.23 GHz}
  - {name: g7, centre: 183.31 GHz, offset: 7 GHz, width: 2 GHz}
atmosphere: {profile: tropical, variables: {temperature: ta}, set: {HDO: 2 ppm}}
surface: {pressure: 700 hPa, albedo: 0.2}
planet: {gravity: 3.711, radius: 3390 km, background: CO2, heat_capacity: 770}
paths:
  - {type: zenith, elevation: [90, 30]}
  - {type: zenith, observer: 300 m, angle: 90, length: 1 km}
jacobians: {of: radiance, to: [temperature, H2O, emissivity]}
ensemble: none
output: {variables: [channel_radiance, level_transmittance]}
