source: Ferrante, Sancaktar, Mitman and Wood 2011, An Assessment of Large Dam Failure Frequencies Based on US
  Historical Data; Ferrante, Bensi and Mitman, Uncertainty Analysis for Large Dam Failure Frequencies Based on
  Historical Data; both US Nuclear Regulatory Commission
terms: Published figures, credited to their authors; not under the MIT licence of the code
obtained: Copied from scans of the papers. Three counts that are illegible there are inferred from the
  total and the printed posteriors, and are marked so.
sha256: 91e07426acb6d7d010a1318951f360089ade247bb09aa9307c9482d604396bb0
