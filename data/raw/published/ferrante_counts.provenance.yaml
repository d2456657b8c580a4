source: Ferrante, Sancaktar, Mitman and Wood 2011, An Assessment of Large Dam Failure Frequencies Based on US
  Historical Data; Ferrante, Bensi and Mitman, Uncertainty Analysis for Large Dam Failure Frequencies Based on
  Historical Data; both US Nuclear Regulatory Commission
terms: Published figures, credited to their authors; not under the MIT licence of the code
obtained: Copied from scans of the papers. A count that is illegible there is empty here.
sha256: 444c9829fcc203546bde6aa56eada22d00bfa690fa097827331ce3b97d85666a
