source: Hanson and others 2005, USDA Agricultural Research Service, overtopping test E1S1
terms: Published figures, credited to their authors; not under the MIT licence of the code
obtained: The reservoir's surface area by height. Second-hand, from GitHub,
  aakashmandal450-pixel/Dam-Breach-Studio. It has not been compared with the paper.
sha256: b2d4ea8adb45970a80867963614bb3cc88e3b140a44adf59da6fa61bb8463f26
