source: 'Froehlich 2016, Journal of Hydrologic Engineering 21(11), Table 1: the 31 dams that are also in the other
  two databases'
terms: Published figures, credited to their authors; not under the MIT licence of the code
obtained: Second-hand (GitHub, NahyanRana/dlbreach-dashboard). Not compared with the printed page. The mean embankment
  width is doubtful in places.
changes: Columns renamed, volumes written in m3, rows numbered. Internal erosion (IE) is written as piping, and
  overtopping by flood, sliding or waves (OF, OS, OW) as overtopping.
sha256: 7f2d90fb340b3617b3cf70deb6454c426618ddbcf461412a566e66509e9edbf9
