source: damstat
terms: MIT, as the code
obtained: 'Synthetic: made up to show the format.'
sha256: c990b2f06f845388dbfc5c90ae99c3a5ce43307edf9ef0e6273adf6de2774eac
