# Plausible ranges by series or product. The longest matching pattern that has the unit applies.
# "*" holds the shipped entries alone: a desk's own have their `bounds`, their product's, or none.
# The gates block values outside them, and the table reader uses them to tell 1.234 from 1,234.

constants:
  near-zero.crude.*:
    unit: USD/bbl
    values: {1900-01-01: 6}
    note: The jump test measures a crude's move to or from about zero from this level

bounds:
  "*":
    BRL/USD: [0.5, 20]
    BRL/m3: [200, 30000]
    BRL/l: [0.2, 30]
    BRL/t: [200, 30000]
    BRL/MWh: [0, 10000]
    BRL/MMBtu: [0, 50]
    BRL/CBIO: [1, 900]
    USD/CBIO: [0.1, 300]
    USD/m3: [30, 6000]
    USD/t: [5, 4500]
    USD/bbl: [1, 400]
    USD/MMBtu: [0.3, 200]
    USD/credit: [1, 20000]
    USD/bu: [-10, 10]
    USc/gal: [10, 1500]
    USc/RIN: [0.5, 480]
    USc/lb: [5, 200]
    USc/bu: [100, 2000]
    pct: [-100, 100]
  "crude.*": {USD/bbl: [-60, 400]}
  crude.ice-brent: {USD/bbl: [1, 400]}  # a future that is settled in cash
  "*.differential":
    {BRL/m3: [-1500, 1500], USD/m3: [-500, 500], USc/gal: [-400, 600], USc/lb: [-40, 40], USD/bbl: [-80, 80]}
  "*.k-factor": {USD/bbl: [-40, 40]}
  "*.quality": {USc/gal: [-50, 50]}
  "index.*": {pct: [-10, 90]}
  "gas.*": {BRL/m3: [0.1, 30], USD/m3: [0.01, 10]}
  "gas.billed.*": &molecule {BRL/m3: [0, 30]}  # a contract set wholly in reais has no molecule
  "gas.next-reset.*": *molecule
  "gas.equivalent.*": {USD/m3: [-10, 10]}
  "power.spread.*": {BRL/MWh: [-10000, 10000], USD/MWh: [-3000, 3000]}
  lng.regas-cost: {USD/MMBtu: [0, 10]}
  lpg.terminal-fee: {USD/t: [0, 500]}
  "freight.road.*": {BRL/m3: [2, 1900]}
  "freight.*": {USD/t: [1, 600]}
  "petcoke.*": {USD/t: [5, 900]}
  esterification: {USD/t: [-300, 700]}
  "biodiesel.argentina.esterification": {USD/t: [-300, 700]}
  "btc*": {USc/gal: [0, 100]}
  rvo: {USc/gal: [0, 80]}
  "spread.hobo": {USc/gal: [-700, 400]}
  "rin.spread.*": {USD/m3: [-500, 900]}
  "lcfs.*": {USc/gal: [0, 80], USD/m3: [0, 50], USD/t: [1, 500]}
  "carbon.*": {USc/gal: [0, 150], USD/t: [1, 500]}
