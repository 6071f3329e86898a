# Sign-off, restatement and corrections.

constants:
  sign-off.move: {unit: pct, values: {1900-01-01: 10}, note: A move from the assessment before that holds a price}
  sign-off.thin.approvals: {values: {1900-01-01: 2}, note: Approved carried or single-source prices after which a market's next ones are usual}
  sign-off.thin.days: {unit: day, values: {1900-01-01: 90}, note: How long such an approval counts}
  sign-off.thin.move: {unit: pct, values: {1900-01-01: 3}, note: A move that holds a carried or single-source price even so}
  sign-off.thin.distance: {values: {1900-01-01: 0.3}, note: "That move for a differential, in outlier distances"}
  restatement.alert-days: {unit: day, values: {1900-01-01: 30}, note: A restatement that reaches further back raises an alert}
  correction.confirm-move: {unit: pct, values: {1900-01-01: 10}, note: A correction that moves a price further needs confirming}
  rule.second-person: {values: {1900-01-01: 0}, note: 1 requires a second person on each judgement and correction}
  rule.editors-series-in-files: {values: {1900-01-01: 0}, note: 1 puts the series that only editors may see into the published files}
