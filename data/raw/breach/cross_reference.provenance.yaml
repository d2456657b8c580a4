source: damstat
terms: MIT, as the code
obtained: 'Model-labelled: dams were paired by name and checked by their dimensions.'
sha256: 61f57e4b99c9c3ffa5073e2e5a51fefeae0262b25ac3dec04e0313f0694c5d6a
