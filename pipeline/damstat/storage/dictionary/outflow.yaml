# The tables about the outflow through a breach.
# A column is [type, unit, description]; a table may redefine one under `own`.
columns:
  name: [text, "", the dam or pool level]
  dam_id: [text, "", "the dam's id, where its file has one"]
  source_row: [int, "", "row of the input file as a spreadsheet numbers it, the header included"]
  equation: [text, "", whose breach was routed]
  quantity: [text, "", "peak_outflow, time_to_peak, released_volume, breach_start, highest_pool or peak_without_breach"]
  water_depth_m: [float, m, depth of water above the breach floor]
  water_volume_m3: [float, m3, volume of water above the breach floor]

tables:
  outflow_dams:
    about: The inputs of the memo's dams, which are Jamestown's pool levels or the first rows of files.dams.
    columns: >-
      name pool_elevation_m floor_elevation_m water_depth_m water_volume_m3 storage_m3 surface_area_m2 dam_height_m
      breach_height_m embankment_width_m crest_width_m crest_length_m embankment_volume_m3 upstream_slope
      downstream_slope erosion_rate_m_h failure_mode dam_type erodibility dam_id source_row routed_bottom_width_m
      routed_side_slope routed_failure_time_h routed_water_depth_m routed_water_volume_m3
    own:
      routed_bottom_width_m: [float, m, bottom width of the breach that was routed; empty with no breach]
      routed_side_slope: [float, "H:1V", side slope of the breach that was routed]
      routed_failure_time_h: [float, h, formation time of the breach that was routed]
      routed_water_depth_m: [float, m, depth of water as the breach starts]
      routed_water_volume_m3: [float, m3, volume of water as the breach starts]
      pool_elevation_m: [float, m, elevation of the pool]
      floor_elevation_m: [float, m, elevation of the breach floor]
      storage_m3: [float, m3, reservoir storage]
      surface_area_m2: [float, m2, surface area of the pool]
      dam_height_m: [float, m, dam height]
      breach_height_m: [float, m, breach height]
      embankment_width_m: [float, m, mean embankment width]
      crest_width_m: [float, m, crest width]
      crest_length_m: [float, m, crest length]
      embankment_volume_m3: [float, m3, embankment volume]
      upstream_slope: [float, "H:1V", slope of the upstream face]
      downstream_slope: [float, "H:1V", slope of the downstream face]
      erosion_rate_m_h: [float, m/h, rate of downcutting]
      failure_mode: [text, "", the mode of failure that is assumed]
      dam_type: [text, "", "homogeneous, zoned, core_wall, concrete_face or rockfill"]
      erodibility: [text, "", "high, medium or low"]
  outflow_hydrographs:
    about: The recommended breach of each of outflow_dams, routed through a level pool, with the band of its draws.
    columns: >-
      name method time_h outflow_m3s water_depth_m water_volume_m3 outflow_lower_m3s outflow_median_m3s
      outflow_upper_m3s dam_id source_row inflow_m3s breach_m3s spillway_m3s crest_m3s outflow_without_breach_m3s
      water_depth_without_breach_m
    own:
      method: [text, "", whose breach was routed]
      time_h: [float, h, "time since hour 0, at which the breach starts unless it has a trigger"]
      outflow_m3s: [float, m3/s, all that leaves the reservoir]
      inflow_m3s: [float, m3/s, flow into the reservoir]
      breach_m3s: [float, m3/s, flow through the breach]
      spillway_m3s: [float, m3/s, flow over the spillway]
      crest_m3s: [float, m3/s, flow over the crest beside the breach]
      outflow_without_breach_m3s: [float, m3/s, outflow if the dam stood; empty with no inflow]
      water_depth_without_breach_m: [float, m, depth of water if the dam stood; empty with no inflow]
      outflow_lower_m3s: [float, m3/s, 2.5th percentile of the draws' outflow at this time]
      outflow_median_m3s: [float, m3/s, median of the draws' outflow at this time]
      outflow_upper_m3s: [float, m3/s, 97.5th percentile of the draws' outflow at this time]
  outflow_summary:
    about: The peak of each hydrograph, its time, the released volume, the breach's start and the highest pool.
    columns: name equation quantity value lower upper unit flags dam_id flag_codes source_row
    own:
      value: [float, see unit, of the recommended breach]
      lower: [float, see unit, 2.5th percentile of the draws]
      upper: [float, see unit, 97.5th percentile of the draws]
      unit: [text, "", "the unit of value, lower and upper"]
      flags: [text, "", doubts about the routing and the breach]
      flag_codes: [text, "", the code of each flag]
  outflow_assumptions:
    about: Everything that the routing assumed.
    columns: name assumption source_row
    own:
      name: [text, "", "the dam or pool level; empty where it holds for all"]
      assumption: [text, "", the assumption and the parameter that changes it]
  outflow_intervals:
    about: >-
      Each recorded peak of the merged database, with the routed peak and its 95% limits as they come from the other
      dams. breach_intervals and breach_leaderboard score these rows.
    columns: database case_id name equation quantity intervals predicted observed lower upper
    own:
      database: [text, "", merged]
      case_id: [text, "", the case's number within its database]
      name: [text, "", the dam that failed]
      equation: [text, "", routed_peak]
      quantity: [text, "", peak_outflow]
      intervals: [text, "", calibrated]
      predicted: [float, m3/s, peak of the routed recommended breach]
      observed: [float, m3/s, the recorded peak]
      lower: [float, m3/s, 2.5th percentile of the draws' peaks]
      upper: [float, m3/s, 97.5th percentile of the draws' peaks]
