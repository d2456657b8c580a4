# The equations, in SI units and hours. docs/equations.md explains the keys and the symbols.
# An equation may use those above it. Keys under `shared` exist only to be referred to.

shared:
  jamestown: &jamestown  # at top of joint use; values from Wahl's uncertainty paper, Tables 2 to 4
    {hw: 42.67 ft, Vw: 37000 acre-ft, S: 37000 acre-ft, hd: 81 ft, hb: 81 ft,
     failure_mode: piping, dam_type: zoned, erodibility: low}
  td39: &td39  # the worked example of USACE TD-39, Using HEC-RAS for Dam Break Studies
    {hw: 44.26 m, Vw: 357.98e6 m3, hd: 42.9 m, hb: 42.9 m, C: 9.15 m, Zu: 3.3, Zd: 3.3,
     failure_mode: overtopping, dam_type: core_wall, erodibility: low}
  calculator: &calculator  # the same dam in another author's calculator
    {<<: *td39, erodibility: medium, W: 150.72 m}
  sayers: &sayers  # values from the example plans of HEC-RAS 6.6, second-hand
    {hw: 91.8 ft, hb: 98 ft, Vw: 187000 acre-ft, C: 25 ft, Zu: 3.5, Zd: 3.5,
     failure_mode: piping, dam_type: core_wall, erodibility: low}
  absaraka: &absaraka  # values from a North Dakota screening tool, second-hand
    {hb: 27.5 ft, Vw: 1615.5 acre-ft, failure_mode: piping}
  made_up: &made_up  # a synthetic dam in the same tool
    {hw: 10 m, hb: 10 m, hd: 10 m, Vw: 1e6 m3, failure_mode: piping, dam_type: homogeneous, erodibility: medium}
  dehrang: &dehrang  # values from a dam-break report, second-hand
    {hb: 8.6 m, Vw: 2538650 m3, failure_mode: overtopping}
  thame: &thame  # values from Khadka 2026, second-hand
    {hw: 12 m, hb: 12 m, hd: 12 m, Vw: 3.6e5 m3, S: 3.6e5 m3}
  wahl: &wahl as printed in Table 1 of Wahl's uncertainty paper; the original was not consulted
  unverified: &unverified no outside value is at hand
  usbr1988: &usbr1988 {citation: Bureau of Reclamation 1988, label: Reclamation 1988, standing: *wahl}
  macdonald: &macdonald
    citation: MacDonald and Langridge-Monopolis 1984
    label: MacDonald 1984
    fitted_on: wahl1998
    standing: *wahl
    range: {hd: [4.27, 92.96], Vw: [3700, 660.0e+6]}
  vonthun: &vonthun
    citation: Von Thun and Gillette 1990
    fitted_on: wahl1998
    standing: *wahl
    range: {hd: [3.66, 92.96], Vw: [0.027e+6, 660.0e+6]}
  medium: &medium
    - {code: medium_erodibility, when: erodibility = 'medium', text: "medium erodibility takes the erodible, faster form"}
  froehlich1995: &froehlich1995
    fitted_on: wahl1998
    citation: Froehlich 1995
    standing: *wahl
    range: {hd: [3.66, 92.96], Vw: [0.013e+6, 660.0e+6]}
  singh: &singh {citation: Singh and Snorrason 1984, standing: *wahl}
  costa: &costa {citation: Costa 1985, standing: *wahl}
  froehlich2008: &froehlich2008
    fitted_on: wahl1998
    citation: Froehlich 2008
    standing: &td39_standing second-hand; reproduces USACE TD-39
    range: {hd: [3.05, 92.96], Vw: [0.0139e+6, 660.0e+6]}
  xu: &xu
    fitted_on: xu_zhang2009
    citation: Xu and Zhang 2009
    standing: *td39_standing
    range: {hd: [3.2, 92.96], Vw: [0.105e+6, 660.0e+6]}
  xu_terms: &xu_terms {X: Vw^(1/3) / hw, R: hd / 15}
  froehlich2016: &froehlich2016 {citation: Froehlich 2016, standing: "second-hand, one source", unverified: *unverified}

equations:
  - id: usbr1988_width
    <<: *usbr1988
    quantity: breach_width
    sql: 3 * hw
    reference: [{dam: *jamestown, value: 128 ft}]

  - id: macdonald1984_volume
    <<: *macdonald
    quantity: eroded_volume
    sql: CASE WHEN earthfill THEN 0.0261 * (Vw * hw)^0.769 ELSE 0.00348 * (Vw * hw)^0.852 END
    published:
      set_aside:
        code: no_construction
        when: getvariable('breach.volume_needs_construction') AND construction IS NULL AND dam_type IS NULL
        text: no construction text
    reference: [{dam: *jamestown, value: 191000 yd3}, {dam: *td39, value: 1.70556e6 m3}]

  - id: vonthun1990_width
    <<: *vonthun
    quantity: breach_width
    sql: 2.5 * hw + Cb
    let:
      Cb: CASE WHEN Vr < 1.23e6 THEN 6.1 WHEN Vr < 6.17e6 THEN 18.3 WHEN Vr < 1.23e7 THEN 42.7 ELSE 54.9 END
    reference: [{dam: *jamestown, value: 287 ft}, {dam: *td39, value: 165.6 m}]

  - id: froehlich1995_width
    <<: *froehlich1995
    quantity: breach_width
    sql: 0.1803 * Ko * Vw^0.32 * hb^0.19
    let:
      Ko: CASE WHEN overtopping THEN 1.4 ELSE 1 END
    reference: [{dam: *jamestown, value: 307 ft}, {dam: *td39, value: 281.5 m}]

  - id: macdonald1984_time
    <<: *macdonald
    quantity: failure_time
    sql: 0.0179 * (CASE WHEN V > Vcap THEN Vcap ELSE V END)^0.364
    let:
      V: coalesce(Ver, macdonald1984_volume)
    flags:
      - {code: volume_capped, when: macdonald1984_volume > Vcap, text: eroded volume capped at the embankment volume}
    reference: [{dam: *jamestown, value: 1.36 h}, {dam: *td39, value: 3.32 h}, {dam: *sayers, value: 2.5 h}]

  - id: vonthun1990_time_depth
    <<: *vonthun
    variant: depth
    quantity: failure_time
    sql: CASE WHEN resistant THEN 0.020 * hw + 0.25 ELSE 0.015 * hw END
    flags: *medium
    reference:
      - {dam: *jamestown, value: 0.51 h}
      - {dam: *td39, value: 1.14 h}
      - {dam: *sayers, value: 0.8 h, tolerance: 0.02}

  - id: vonthun1990_time_width
    <<: *vonthun
    variant: width
    quantity: failure_time
    sql: coalesce(B, vonthun1990_width) / CASE WHEN resistant THEN 4 * hw ELSE 4 * hw + 61 END
    flags: *medium
    reference: [{dam: *jamestown, value: 1.68 h}]

  - id: froehlich1995_time
    <<: *froehlich1995
    quantity: failure_time
    sql: 0.00254 * Vw^0.53 * hb^-0.9
    reference:
      - {dam: *jamestown, value: 1.63 h}
      - {dam: *td39, value: 2.95 h}
      - {dam: *sayers, value: 3.2 h, tolerance: 0.015}
      - {dam: *thame, value: 0.239 h}

  - id: usbr1988_time
    <<: *usbr1988
    quantity: failure_time
    sql: 0.011 * coalesce(B, usbr1988_width)
    reference: [{dam: *jamestown, value: 0.43 h}]

  - id: kirkpatrick1977_peak
    quantity: peak_outflow
    sql: 1.268 * (hw + 0.3)^2.5
    citation: Kirkpatrick 1977
    standing: *wahl
    reference: [{dam: *jamestown, value: 28900 cfs}]

  - id: scs1981_peak
    quantity: peak_outflow
    sql: 16.6 * hw^1.85
    citation: Soil Conservation Service 1981
    standing: *wahl
    reference: [{dam: *jamestown, value: 67500 cfs}]

  - id: hagen1982_peak
    quantity: peak_outflow
    sql: 0.54 * (S * hd)^0.5
    citation: Hagen 1982
    standing: *wahl
    reference: [{dam: *jamestown, value: 640100 cfs}]

  - id: usbr1982_peak
    quantity: peak_outflow
    sql: 19.1 * hw^1.85
    citation: Bureau of Reclamation 1982, envelope
    label: Reclamation 1982
    variant: envelope
    standing: *wahl
    reference: [{dam: *jamestown, value: 77700 cfs}]

  - id: singh1984_peak_height
    <<: *singh
    variant: dam height
    quantity: peak_outflow
    sql: 13.4 * hd^1.89
    reference: [{dam: *jamestown, value: 202700 cfs}]

  - id: singh1984_peak_storage
    <<: *singh
    variant: storage
    quantity: peak_outflow
    sql: 1.776 * S^0.47
    reference: [{dam: *jamestown, value: 249600 cfs}]

  - id: macdonald1984_peak
    <<: *macdonald
    quantity: peak_outflow
    sql: 1.154 * (Vw * hw)^0.412
    reference: [{dam: *jamestown, value: 167800 cfs}]

  - id: macdonald1984_peak_envelope
    <<: *macdonald
    variant: envelope
    quantity: peak_outflow
    sql: 3.85 * (Vw * hw)^0.411
    reference: [{dam: *jamestown, value: 548700 cfs}]

  - id: costa1985_peak_storage
    <<: *costa
    variant: storage envelope
    quantity: peak_outflow
    sql: 1.122 * S^0.57
    reference: [{dam: *jamestown, value: 920000 cfs}, {dam: *thame, value: 1648 m3/s}]

  - id: costa1985_peak_factor
    <<: *costa
    variant: storage × height
    quantity: peak_outflow
    sql: 0.981 * (S * hd)^0.42
    reference: [{dam: *jamestown, value: 219500 cfs}, {dam: *thame, value: 601 m3/s}]

  - id: costa1985_peak_envelope
    <<: *costa
    variant: storage × height envelope
    quantity: peak_outflow
    sql: 2.634 * (S * hd)^0.44
    reference: [{dam: *jamestown, value: 894100 cfs}]

  - id: evans1986_peak
    quantity: peak_outflow
    sql: 0.72 * Vw^0.53
    citation: Evans 1986
    standing: *wahl
    reference: [{dam: *jamestown, value: 291600 cfs}, {dam: *thame, value: 634 m3/s}]

  - id: froehlich1995_peak
    fitted_on: wahl1998
    citation: Froehlich 1995
    standing: *wahl
    quantity: peak_outflow
    sql: 0.607 * Vw^0.295 * hw^1.24
    published:
      set_aside:
        code: set_aside_in_1998
        when: >-
          getvariable('breach.set_aside') AND lower(name) IN
          (SELECT lower(name) FROM breach_set_aside WHERE equation = 'froehlich1995_peak')
        text: set aside by the 1998 report, before the outlier rule
    reference:
      - {dam: *jamestown, value: 93800 cfs}
      - {dam: *calculator, value: 22265 m3/s}
      - {dam: *thame, value: 576 m3/s}

  - id: walder1997_peak
    quantity: peak_outflow
    sql: CASE WHEN eta > 5 THEN Qbig WHEN eta < 0.6 THEN Qlow * eta^0.94 ELSE Qbig^f * (Qlow * 0.6^0.94)^(1 - f) END
    let:
      eta: k / 3600 * Vw / (sqrt(g) * hw^3.5)
      Qbig: 1.94 * sqrt(g) * hw^2.5 * (hdam / hw)^0.75
      Qlow: 1.51 * sqrt(g) * hw^2.5
      f: ln(eta / 0.6) / ln(5 / 0.6)
    citation: Walder and O'Connor 1997
    fitted_on: none  # it comes from simulated breaches
    standing: >-
      recalled, not read from the paper; the large-reservoir form reproduces Jamestown Dam; the small-reservoir
      form is unverified, though it agrees with a level-pool simulation within 7%; between them damstat interpolates
      in logs
    flags:
      - {code: large_reservoir, when: "{eta} > 5", text: large-reservoir regime}
      - code: small_reservoir
        when: "{eta} < 0.6"
        text: small-reservoir regime, whose form is unverified
      - code: between_regimes
        when: "{eta} BETWEEN 0.6 AND 5"
        text: "between the large- and the unverified small-reservoir regime: interpolated"
      - code: rate_assumed
        when: kobs IS NULL AND ({eta} / k * 10 > 5 OR {eta} / k * 100 < 0.6)
        text: erosion rate assumed {erosion_rate:g} m/h (the regime is the same between 10 and 100 m/h)
      - code: rate_decides_regime
        when: kobs IS NULL AND NOT ({eta} / k * 10 > 5 OR {eta} / k * 100 < 0.6)
        text: erosion rate assumed {erosion_rate:g} m/h (the regime changes between 10 and 100 m/h)
    published:
      sql: CASE WHEN {eta} / k * 10 > 5 THEN {Qbig} ELSE {Qlow} * {eta}^0.94 END
      set_aside:
        code: regime_unclear
        when: >-
          ({eta} / k * 10 > 5 OR kobs IS NOT NULL AND {eta} < getvariable('breach.walder_small_limit')) IS NOT TRUE
        text: not clearly a large or a small reservoir
    reference: [{dam: *jamestown, value: 211700 cfs}]

  # Not in the published table.

  - id: macdonald1984_width
    <<: *macdonald
    quantity: breach_width
    sql: macdonald1984_volume * L / Vemb
    standing: an inference about how Wahl's Jamestown table turned eroded volume into width
    unverified: matches print only if the printed embankment volume is a misprint
    interval_of: macdonald1984_volume

  - id: macdonald1984_slope
    <<: *macdonald
    quantity: side_slope
    sql: "0.5"
    standing: *td39_standing
    reference: [{dam: *td39, value: 0.5}]

  - id: washington_bottom_width
    <<: *macdonald
    quantity: bottom_width
    sql: (macdonald1984_volume - hb^2 * (C * z + hb * z * Z3 / 3)) / (hb * (C + hb * Z3 / 2))
    let:
      z: macdonald1984_slope
      Z3: Zu + Zd
    citation: Washington State, from MacDonald's eroded volume
    label: Washington State
    completes: macdonald1984
    standing: *td39_standing
    reference: [{dam: *td39, value: 249.0 m}, {dam: *sayers, value: 745 ft}]

  - id: vonthun1990_slope
    <<: *vonthun
    quantity: side_slope
    sql: CASE WHEN resistant THEN 0.5 ELSE 1 END
    standing: as Wahl reports it, with the steeper slope taken for resistant dams; reproduces USACE TD-39
    reference: [{dam: *td39, value: 0.5}]

  - id: vonthun1990_bottom_width
    <<: *vonthun
    quantity: bottom_width
    sql: vonthun1990_width - vonthun1990_slope * hb
    standing: *td39_standing
    reference: [{dam: *td39, value: 144.2 m}, {dam: *sayers, value: 361 ft}]

  - id: froehlich1995_slope
    <<: *froehlich1995
    quantity: side_slope
    sql: CASE WHEN overtopping THEN 1.4 ELSE 0.9 END
    standing: from Wahl's 1998 report; reproduces USACE TD-39
    reference: [{dam: *td39, value: 1.4}]

  - id: froehlich1995_bottom_width
    <<: *froehlich1995
    quantity: bottom_width
    sql: froehlich1995_width - froehlich1995_slope * hb
    standing: *td39_standing
    reference: [{dam: *td39, value: 221.4 m}, {dam: *sayers, value: 446 ft}]

  - id: froehlich2008_width
    <<: *froehlich2008
    quantity: breach_width
    sql: 0.27 * Ko * Vw^0.32 * hb^0.04
    let:
      Ko: CASE WHEN overtopping THEN 1.3 ELSE 1 END
    reference: [{dam: *td39, value: 222.76 m}]

  - id: froehlich2008_slope
    <<: *froehlich2008
    quantity: side_slope
    sql: CASE WHEN overtopping THEN 1.0 ELSE 0.7 END
    reference: [{dam: *td39, value: 1.0}]

  - id: froehlich2008_bottom_width
    <<: *froehlich2008
    quantity: bottom_width
    sql: froehlich2008_width - froehlich2008_slope * hb
    reference: [{dam: *td39, value: 179.86 m}, {dam: *absaraka, value: 80.77 ft}, {dam: *dehrang, value: 34 m}]

  - id: froehlich2008_time
    <<: *froehlich2008
    quantity: failure_time
    sql: 63.2 * sqrt(Vw / (g * hb^2)) / 3600
    reference: [{dam: *td39, value: 2.47 h}, {dam: *absaraka, value: 0.944 h}, {dam: *dehrang, value: 1.04 h}]

  - id: xu2009_top_width
    <<: *xu
    quantity: top_width
    sql: 1.062 * hb * R^0.092 * X^0.508 * exp(Ea + Eb + Ec)
    let:
      <<: *xu_terms
      Ea: >-
        CASE WHEN type = 'core_wall' THEN 0.061 WHEN type = 'concrete_face' THEN 0.088
        WHEN type IN ('homogeneous', 'zoned') THEN -0.089 END
      Eb: CASE WHEN mode = 'overtopping' THEN 0.299 WHEN mode IN ('piping', 'seepage') THEN -0.239 END
      Ec: CASE WHEN rating = 'high' THEN 0.411 WHEN rating = 'medium' THEN -0.062 ELSE -0.289 END
    reference: [{dam: *td39, value: 220.64 m}]

  - id: xu2009_width
    <<: *xu
    quantity: breach_width
    sql: 0.787 * hb * R^0.133 * X^0.652 * exp(Ea + Eb + Ec)
    let:
      <<: *xu_terms
      Ea: >-
        CASE WHEN type = 'core_wall' THEN -0.041 WHEN type = 'concrete_face' THEN 0.026
        WHEN type IN ('homogeneous', 'zoned') THEN -0.226 END
      Eb: CASE WHEN mode = 'overtopping' THEN 0.149 WHEN mode IN ('piping', 'seepage') THEN -0.389 END
      Ec: CASE WHEN rating = 'high' THEN 0.291 WHEN rating = 'medium' THEN -0.140 ELSE -0.391 END
    reference: [{dam: *td39, value: 178.67 m}, {dam: *made_up, value: 15.73 m}]

  - id: xu2009_slope
    <<: *xu
    quantity: side_slope
    sql: (xu2009_top_width - xu2009_width) / hb
    reference: [{dam: *td39, value: 0.98}, {dam: *made_up, value: 0.66}]

  - id: xu2009_bottom_width
    <<: *xu
    quantity: bottom_width
    sql: 2 * xu2009_width - xu2009_top_width
    reference: [{dam: *td39, value: 136.7 m}]

  - id: xu2009_time
    <<: *xu
    quantity: failure_time
    sql: 0.304 * R^0.707 * X^1.228 * exp(Ea + Eb + Ec)
    let:
      <<: *xu_terms
      Ea: >-
        CASE WHEN type = 'core_wall' THEN -0.327 WHEN type = 'concrete_face' THEN -0.674
        WHEN type IN ('homogeneous', 'zoned') THEN -0.189 END
      Eb: CASE WHEN mode = 'overtopping' THEN -0.579 WHEN mode IN ('piping', 'seepage') THEN -0.611 END
      Ec: CASE WHEN rating = 'high' THEN -1.205 WHEN rating = 'medium' THEN -0.564 ELSE 0.579 END
    caution: "spans more than breach formation: TD-39 warns against using it in HEC-RAS"
    reference: [{dam: *td39, value: 13.92 h}, {dam: *made_up, value: 0.986 h}]

  - id: xu2009_peak
    <<: *xu
    quantity: peak_outflow
    sql: 0.175 * sqrt(g * Vw^(5/3)) * R^0.199 * X^-1.274 * exp(Ea + Eb + Ec)
    let:
      <<: *xu_terms
      Ea: >-
        CASE WHEN type = 'core_wall' THEN -0.503 WHEN type = 'concrete_face' THEN -0.591
        WHEN type IN ('homogeneous', 'zoned') THEN -0.649 END
      Eb: CASE WHEN mode = 'overtopping' THEN -0.705 WHEN mode IN ('piping', 'seepage') THEN -1.039 END
      Ec: CASE WHEN rating = 'high' THEN -0.007 WHEN rating = 'medium' THEN -0.375 ELSE -1.362 END
    standing: second-hand, two sources
    reference: [{dam: *made_up, value: 341.8 m3/s}]

  - id: froehlich2016_width
    <<: *froehlich2016
    quantity: breach_width
    sql: 0.23 * kM * Vw^(1/3)
    let:
      kM: CASE WHEN overtopping THEN 1.5 ELSE 1 END

  - id: froehlich2016_slope
    <<: *froehlich2016
    quantity: side_slope
    sql: CASE WHEN overtopping THEN 1.0 ELSE 0.6 END
    caution: a second-hand account of the side slope (1 for overtopping, else 0.6) stands in for the paper's

  - id: froehlich2016_time
    <<: *froehlich2016
    quantity: failure_time
    sql: 60 * sqrt(Vw / (g * hb^2)) / 3600

  - id: froehlich2016_peak
    <<: *froehlich2016
    quantity: peak_outflow
    sql: 0.0175 * kM * kH * sqrt(g * Vw * hw * hb^2 / W)
    let:
      kM: CASE WHEN overtopping THEN 1.85 ELSE 1 END
      kH: CASE WHEN hb > 6.1 THEN (hb / 6.1)^(1/8) ELSE 1 END
    standing: second-hand, four sources
    fitted_on: froehlich2016
    range: {Vw: [0.0133e+6, 701.0e+6], hw: [1.68, 77.4]}

  - id: webby1996_peak
    quantity: peak_outflow
    sql: 0.0443 * sqrt(g) * Vw^0.365 * hw^1.405
    citation: Webby 1996
    standing: second-hand, two sources
    unverified: *unverified

  - id: pierce2010_peak
    quantity: peak_outflow
    sql: 0.0176 * (Vw * hw)^0.606
    citation: Pierce, Thornton and Abt 2010
    standing: second-hand, one source
    unverified: *unverified

  - id: azimi2015_peak
    quantity: peak_outflow
    sql: 0.016553 * sqrt(g * Vw) * hw
    citation: Azimi et al. 2015
    standing: second-hand, one source
    reference: [{dam: *calculator, value: 43416 m3/s}]

  - id: wang2018_peak
    quantity: peak_outflow
    sql: 0.0370 * sqrt(g * Vw^(5/3)) * (Vw / hw^3)^-0.4262
    citation: Wang et al. 2018
    standing: second-hand, one source
    unverified: *unverified

  - id: zhong2020_peak
    quantity: peak_outflow
    sql: Vw * sqrt(g / hw) * F
    let:
      X: Vw^(1/3) / hw
      F: >-
        CASE WHEN type = 'homogeneous' THEN X^-1.58 * (hw / hb)^-0.76 * hd^0.10 * exp(-4.55)
        WHEN type = 'core_wall' THEN X^-1.51 * (hw / hb)^-1.09 * hd^-0.12 * exp(-3.61) END
    citation: Zhong et al. 2020
    standing: second-hand, two sources
    reference: [{dam: *calculator, value: 42486 m3/s}]

  - id: yassin2025_peak
    quantity: peak_outflow
    sql: 0.011 * kE * sqrt(g) * Vw^0.46 * hw^1.11
    let:
      kE: CASE WHEN rating = 'high' THEN 3.8 ELSE 1 END
    citation: Yassin et al. 2025
    standing: from the author's calculator
    reference: [{dam: *calculator, value: 19910 m3/s}]
