source: damstat
terms: MIT, as the code
obtained: 'Model-labelled: dams were paired by name and checked by their dimensions, where both sources give them.'
sha256: 1d03006132a0aa1d54457874f41b203bc7cbf5a63e8fb51668b823813b4bfd78
