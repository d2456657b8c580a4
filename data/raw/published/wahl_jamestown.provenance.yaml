source: Tony L. Wahl, The Uncertainty of Embankment Dam Breach Parameter Predictions Based on Dam Failure Case
  Studies, US Bureau of Reclamation, Tables 2 to 4
terms: Published figures, credited to their authors; not under the MIT licence of the code
obtained: Copied from the text of the paper, at its printed precision. The recommended rows are the author's judgement.
sha256: 23d6f5f4638ac13f7d5f71b58c49e5716da8e557332a3d9733b199a527238bc1
