source: Tony L. Wahl, The Uncertainty of Embankment Dam Breach Parameter Predictions Based on Dam Failure Case
  Studies, US Bureau of Reclamation, Table 1
terms: Published figures, credited to their authors; not under the MIT licence of the code
obtained: Copied from the text of the paper, at its printed precision.
sha256: d6799a0324c4ada2b06cd651acae262b0042c654dbb6ce2757a9ec680b3ff7ad
