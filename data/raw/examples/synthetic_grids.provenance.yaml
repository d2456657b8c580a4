source: damstat
terms: MIT, as the code
obtained: 'Synthetic: no model was run. A cell breaches where 3000 kd depth / su is at least 1.'
sha256: 279e9329e0a109d1f0641d995ac2d3d73ce491c17889ef0622f74c0d0864fa06
