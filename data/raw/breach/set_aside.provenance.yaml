source: Wahl 1998, report DSO-98-004, pp. 39-41
terms: Published figures, credited to their authors; not under the MIT licence of the code
obtained: Second-hand. The cases that the report leaves out of its test of Froehlich's peak equation.
sha256: 0c7a08ce43ce5affa54c0e2dfff7ed17be68a18ecda079412dd73bad4e9502ad
