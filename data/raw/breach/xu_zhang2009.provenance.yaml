source: Xu and Zhang 2009, Journal of Geotechnical and Geoenvironmental Engineering 135(12), Table 1
terms: Published figures, credited to their authors; not under the MIT licence of the code
obtained: Second-hand (GitHub, NahyanRana/dlbreach-dashboard). Not compared with the printed page.
changes: Columns renamed, class codes written as words, rows numbered. The classes are the authors'. Their failure
  time spans more than breach formation, so it runs longer than Wahl's.
sha256: 5bdea3f5516ededbb57b038d75575da522bfb051f41915463c3c9c9e6e95eeb8
