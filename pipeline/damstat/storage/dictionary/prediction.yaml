# The tables of predictions.
# A column is [type, unit, description]; a table may redefine one under `own`.
columns:
  name: [text, "", the name as the input gives it]
  source_row: [int, "", "row of the input file as a spreadsheet numbers it, the header included"]
  breach_height_m: [float, m, breach height]
  flag_codes: [text, "", "the code of each flag, in the same order"]
  equation: [text, "", the equation's id]
  quantity: [text, "", what the equation predicts]
  unit: [text, "", unit of this row's values]
  value: [float, see unit, the predicted value]
  flags: [text, "", cautions about the prediction]
  cell: [text, "", "value, lower or upper"]
  printed: [float, that of the row, the figure as printed; empty if illegible]
  ours: [float, see unit, our figure from the paper's stated inputs]
  ours_inferred: [float, see unit, "our figure with an embankment of 963,000 yd3"]
  verdict: [text, "", how the two compare]
  verdict_code: [text, "", "within, same_digits, inferred, judgement, missing or differs"]
  dam_id: [text, "", "the dam's ID, in upper case"]

tables:
  predictions:
    about: Predictions for Jamestown Dam, or for the dams of files.dams.
    columns: name equation quantity value lower upper unit flags dam_id flag_codes source_row
    own:
      lower: [float, that of the prediction, lower limit of the 95% prediction interval]
      upper: [float, that of the prediction, upper limit of the 95% prediction interval]
  predictions_by_method:
    about: The same dams with one whole breach a row, in SI units, as predict --by-method gives them.
    columns: >-
      name method bottom_width_m breach_width_m top_width_m side_slope failure_time_h peak_outflow_m3s
      bottom_width_lower_m breach_width_lower_m top_width_lower_m side_slope_lower failure_time_lower_h
      peak_outflow_lower_m3s bottom_width_upper_m breach_width_upper_m top_width_upper_m side_slope_upper
      failure_time_upper_h peak_outflow_upper_m3s breach_height_m width_over_height within_ranges flags dam_id
      flag_codes source_row
    own:
      method: [text, "", "recommended, or the first word of the ids of the method's equations"]
      bottom_width_m: [float, m, predicted breach width at the floor]
      breach_width_m: [float, m, predicted mean breach width]
      top_width_m: [float, m, predicted breach width at the crest]
      side_slope: [float, "H:1V", predicted side slope of the breach]
      failure_time_h: [float, h, predicted time for the breach to form]
      peak_outflow_m3s: [float, m3/s, predicted peak outflow]
      bottom_width_lower_m: [float, m, lower 95% limit of the breach width at the floor]
      breach_width_lower_m: [float, m, lower 95% limit of the mean breach width]
      top_width_lower_m: [float, m, lower 95% limit of the breach width at the crest]
      side_slope_lower: [float, "H:1V", lower 95% limit of the side slope of the breach]
      failure_time_lower_h: [float, h, lower 95% limit of the time for the breach to form]
      peak_outflow_lower_m3s: [float, m3/s, lower 95% limit of the peak outflow]
      bottom_width_upper_m: [float, m, upper 95% limit of the breach width at the floor]
      breach_width_upper_m: [float, m, upper 95% limit of the mean breach width]
      top_width_upper_m: [float, m, upper 95% limit of the breach width at the crest]
      side_slope_upper: [float, "H:1V", upper 95% limit of the side slope of the breach]
      failure_time_upper_h: [float, h, upper 95% limit of the time for the breach to form]
      peak_outflow_upper_m3s: [float, m3/s, upper 95% limit of the peak outflow]
      width_over_height: [float, ratio, "mean width over dam height, or else over breach height"]
      within_ranges: [text, "", "the agencies whose ranges hold the width, slope and time, or none"]
  jamestown_comparison:
    about: Every cell of the paper's three Jamestown tables beside ours.
    columns: name equation cell unit printed ours difference ours_inferred verdict verdict_code
    own: {difference: [float, share, "ours over printed, minus 1"]}
  recommended_scores:
    about: How the recommended values and their limits do on past failures, each predicted without its own dam.
    columns: database equation against n n_held median_ratio lower_factor upper_factor score
    own:
      database: [text, "", the breach database]
      against: [text, "", "all recorded values, or for the time also the formation times (tf1) alone"]
      n: [int, cases, cases that were scored]
      n_held: [int, cases, cases within their limits]
      median_ratio: [float, ratio, median of the recommended value over the recorded one]
      lower_factor: [float, ratio, median of the lower limit over the value]
      upper_factor: [float, ratio, median of the upper limit over the value]
      score: [float, log cycles, "mean width of the limits plus 40 times any miss; lower is better"]
