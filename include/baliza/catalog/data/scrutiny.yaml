# The thresholds for testing submissions, and for carrying a range.

constants:
  scrutiny.near-market:
    values: {1900-01-01: 3}
    note: Outlier distances within which a price of no stated type is near the market, and a lone bid is near its offer
  carry.days: {unit: day, values: {1900-01-01: 30}, note: "A range is carried this long, or for carry.publications if longer"}
  carry.publications: {values: {1900-01-01: 3}}
  freight.outlier: {unit: pct, values: {1900-01-01: 25}, note: Distance from its route's median that holds a rate}
  freight.per-km-ratio: {values: {1900-01-01: 2}, note: "Ratio to its band's median rate per km, either way, that holds a thin route's rate"}
  tax.icms.feedstocks: {unit: pct, values: {1900-01-01: 12}, note: The ICMS inside tallow and soybean oil cif São Paulo}
