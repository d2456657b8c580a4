source: 'Bureau of Reclamation and US Army Corps of Engineers, Best Practices, chapter I-4, Semi-Quantitative
  Risk Analysis: the worked example'
terms: Published figures, credited to their authors; not under the MIT licence of the code
obtained: The categories and confidences are the chapter's; the wording is damstat's.
sha256: 945b510e7fb3dc79ce8ccf624e478be6ef1805b9c10d349e82afe347f6c8e924
