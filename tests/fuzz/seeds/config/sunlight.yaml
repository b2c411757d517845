spectrum: {range: [10, 50000]}
instrument: {shape: sinc, max_path_difference: 0.8, apodisation: hamming}
atmosphere: {profile: us-standard}
planet: mars
coupling: {groups: bands, within_branch: 0.25}
sun: {zenith: 30, irradiance: 1361, spectrum: blackbody}
surface: {albedo: 0.2}
paths: {type: sun}
scenarios: [{set: {CO2: [140 ppm, 280 ppm]}}]
climate: {equilibrium: {lapse_rate: moist, humidity: manabe}}
