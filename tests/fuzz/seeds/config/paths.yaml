=paths.sky.angle=45
lines: [builtin, a.par]
gases: [co2, NO, F11]
spectrum: {range: [8, 12], step: 1e-3, unit: um}
atmosphere: {profile: [tropical, x.atm], units: {z: km}, set: {CO2: 420ppm}, dry: yes, columns: [0]}
surface: {temperature: 15 C, emissivity: [[500, 0.9], [900, 1]]}
cross_sections: {F11: [a, b]}
paths:
  - &sky {name: sky, type: zenith, observer: 0.3 km}
  - {<<: *sky, name: "b\t", refraction: false}
  - {type: limb, tangent: 20 km}
  - {type: cell, length: 1 cm, pressure: 1 atm, temperature: 296, vmr: {CO2: 1 %}}
instrument: {shape: sinc, max_path_difference: 1, width: 1, step: 1, file: f}
