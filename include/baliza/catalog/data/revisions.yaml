# Sign-off, restatement and corrections.

constants:
  sign-off.move: {unit: pct, values: {1900-01-01: 10}, note: A move from the last published assessment that holds a price}
  restatement.alert-days: {unit: day, values: {1900-01-01: 30}, note: A restatement that reaches further back raises an alert}
  correction.confirm-move: {unit: pct, values: {1900-01-01: 10}, note: A correction that moves a price further needs confirming}
  rule.second-person: {values: {1900-01-01: 0}, note: 1 requires a second person on each judgement and correction}
  rule.editors-series-in-files: {values: {1900-01-01: 0}, note: 1 puts the series that only editors may see into the published files}
