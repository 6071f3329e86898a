# When a publisher's history is too bad to be stored by the day.

constants:
  gate.bad-days-share-blocks: {unit: pct, values: {1900-01-01: 50}, note: A history with a larger share of bad days is blocked whole}
  gate.bad-days-block: {values: {1900-01-01: 10}, note: Fewer bad days than this never block the rest of a history}
