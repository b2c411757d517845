=spectrum.points[2]=60
spectrum: {points: [22, 183.31], unit: GHz}
atmosphere: {profile: tropical}
tolerance: 1e-6
method: direct
continuum: rosenkranz98
