source: Tony L. Wahl, The Uncertainty of Embankment Dam Breach Parameter Predictions Based on Dam Failure Case
  Studies, US Bureau of Reclamation
terms: Published figures, credited to their authors; not under the MIT licence of the code
obtained: The dam and its four pool levels as the paper states them. Depth is measured from elevation 1390 ft,
  water volume is taken as storage, and breach height as dam height.
sha256: a7c5cf0f7a9d30ab447ace099a0353d6122f0dc8ccf3071a0d6fe52ac1793307
