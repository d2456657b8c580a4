source: The same two papers as ferrante_counts.csv
terms: Published figures, credited to their authors; not under the MIT licence of the code
obtained: Copied from scans of the papers, at their printed precision. A figure that is illegible there is empty
  here. Where the scan garbles only a power of ten, it is restored from the counts or the text beside it.
sha256: 95a917b2e33a5e6e02cdfe77a081308dcc3b76f2315c6121ba4b539c3f969b78
