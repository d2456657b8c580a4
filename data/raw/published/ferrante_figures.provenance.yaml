source: The same two papers as ferrante_counts.csv
terms: Published figures, credited to their authors; not under the MIT licence of the code
obtained: Copied from scans of the papers, at their printed precision. A figure that is illegible there is empty
  here. Where the scan garbles only a power of ten, it is restored from the counts or the text beside it.
sha256: 11b353d2114d6d21a417bd14745cb08b2559c3abb1c76858b5a16d28eec31d95
