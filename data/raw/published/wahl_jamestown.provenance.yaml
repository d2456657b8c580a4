source: Tony L. Wahl, The Uncertainty of Embankment Dam Breach Parameter Predictions Based on Dam Failure Case
  Studies, US Bureau of Reclamation, Tables 2 to 4
terms: Published figures, credited to their authors; not under the MIT licence of the code
obtained: Copied from the text of the paper, at its printed precision. The recommended rows are the author's judgement.
  The side slope is from the footnote of Table 2, and has no limits.
sha256: 7bfc2eed74d9ad210fcb2c9165be3b13fd9d36fa39d28c3043a14e81c0398dc8
