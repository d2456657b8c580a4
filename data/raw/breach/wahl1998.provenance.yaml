source: Tony L. Wahl 1998, Prediction of Embankment Dam Breach Parameters, US Bureau of Reclamation report DSO-98-004,
  Table A1
terms: Published figures, credited to their authors; not under the MIT licence of the code
obtained: 'Second-hand: a machine extraction of the PDF (GitHub, aakashmandal450-pixel/Dam-Breach-Studio), completed
  from a second extraction. Not compared with the printed page.'
changes: Columns renamed and reordered; thousands separators and trailing points removed. Bounds, short and long,
  and doubtful cells stand as printed. tf1 is formation time (Froehlich), tf2 failure time (Singh and others),
  tf3 the longest possible development time (MacDonald and Langridge-Monopolis), tf4 the time to breach and empty
  the reservoir.
sha256: 02a698736d732c49f156d1bdf31108235e5dcee35934e5baffe87c9257640eae
