# When a publisher's history is too bad to be stored by the day, or is another series.

constants:
  gate.bad-days-share-blocks: {unit: pct, values: {1900-01-01: 50}, note: A history with a larger share of bad days is blocked whole}
  gate.bad-days-block: {values: {1900-01-01: 10}, note: Fewer bad days than this never block the rest of a history}

  # An index's highest rates, by the start of each era. A file with rates well beyond them holds another series.
  index.ipca.highest-month: {unit: pct, values: {1997-01-01: 3.02}}
  index.ipca.highest-year: {unit: pct, values: {1997-01-01: 17.3}, note: Over any twelve months}
  index.igpm.highest-month: {unit: pct, values: {1997-01-01: 5.19}}
  index.igpm.highest-year: {unit: pct, values: {1997-01-01: 37.1}, note: Over any twelve months}
  gate.index-margin: {values: {1900-01-01: 1.3}, note: A rate over this many times its era's highest is blocked}
