source: USDA Agricultural Research Service, piping test P1
terms: Published figures, credited to their authors; not under the MIT licence of the code
obtained: The measured outflow, digitised from a figure. Second-hand, from GitHub,
  aakashmandal450-pixel/Dam-Breach-Studio. It has not been compared with the paper.
sha256: b25051d781b585d072a920152e7702821fb2e7a46773fb5e2d691bc4a726df17
