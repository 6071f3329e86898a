# Rules shared by every report. 1900-01-01 means "from the start".

constants:
  age-limit.daily: {unit: day, values: {1900-01-01: 10}}
  age-limit.weekly: {unit: day, values: {1900-01-01: 21}}
  age-limit.monthly: {unit: day, values: {1900-01-01: 100}}
  age-limit.posted: {unit: day, values: {1900-01-01: 100}}
  posted.carried-after: {unit: day, values: {1900-01-01: 35}, note: An older posted price is flagged carried}
  litres-per-gallon: {unit: l/gal, values: {1900-01-01: 3.7854}}
  gallons-per-barrel: {unit: gal/bbl, values: {1900-01-01: 42}}
  pounds-per-tonne: {unit: lb/t, values: {1900-01-01: 2204}}
  gallons-per-m3: {unit: gal/m3, formula: "{1000 l/m3} / {litres-per-gallon}"}
  fx.bulletin-hour: {unit: h, values: {1900-01-01: 13}, note: Waterborne ethanol takes the last bulletin stamped by this hour}
  scrutiny.outlier: {unit: pct, values: {1900-01-01: 10}, note: Distance from the median that holds a deal}
  scrutiny.outlier-sample: {values: {1900-01-01: 3}, note: Fewest prices that make a median}
  scrutiny.large-volume: {values: {1900-01-01: 30}, note: Multiple of the market's minimum volume that holds a deal}
  scrutiny.same-deal-minutes: {values: {1900-01-01: 15}, note: Reports this close in time between the same parties are one deal}
  single-source.share: {unit: pct, values: {1900-01-01: 50}}
  correction.decision-hours: {values: {1900-01-01: 24}, note: An older submitter's error needs an editor's decision}
  correction.refusal-days: {unit: day, values: {1900-01-01: 30}, note: An older submitter's error needs an override}
  gate.jump-warns: {values: {1900-01-01: 2.2}, note: Ratio to the value before}
  gate.jump-blocks: {values: {1900-01-01: 5}, note: Ratio to the value before}
  gate.price-jump-warns: {values: {1900-01-01: 6}, note: Ratio of a price to that of the day before}
  gate.revised-share-blocks: {unit: pct, values: {1900-01-01: 50}, note: Share of known rows that a download may change}
  gate.revised-rows-block: {values: {1900-01-01: 20}, note: Fewer changed rows than this only warn}
  publication.grace-minutes: {values: {1900-01-01: 60}, note: A report this late is a missed publication}

decimals:
  default: 2
  BRL/USD: 5
  BRL/MMBtu: 4
  BRL/l: 4
  USc/gal: 4
  USc/RIN: 4
  USc/lb: 4
  USc/bu: 4

closures:
  brazil: []
  us: []

schedules:
  every-day: {every: calendar-day}
  daily: {every: day}
  weekly: {every: week-end}
  fortnightly: {every: week-end, alternate_from: 2024-01-05}
  freight: {every: week-end, week_of_month: 3}
  month-end: {every: month-end}
  retail: {every: week-start, week_of_month: 2}
  gas-report: {every: week-start}
  us-daily: {every: day, calendar: us}
  us-weekly: {every: week-end, calendar: us}

rolls:
  this-month: {rolls: month-start}
  four-months: {rolls: month-start, count: 4}
  new-york-ethanol: {rolls: before-month-end, day: 5, count: 4}
  nymex: {rolls: month-start, ahead: 1}
  nymex-two-months: {rolls: month-start, ahead: 1, count: 2}
  sme-basis: {rolls: before-month-end, day: 6, ahead: 1, business_day: true}
  cfpp: {rolls: last-sunday, calendar: brazil}
  # CBOT ethanol expires on its month's third business day, before corn does.
  crush: {rolls: after-business-day, day: 3, listed_months: [3, 5, 7, 9, 12]}
  soybean-oil: {rolls: before-day, day: 15, listed_months: [1, 3, 5, 7, 8, 9, 10, 12]}
  this-year: {rolls: yearly}
  crop-year: {rolls: yearly, day: 4}
  vintages: {rolls: yearly, ahead: -2, count: 4}
  live-vintages: {rolls: yearly, ahead: -1, count: 2}

hours:
  brasilia: {zone: America/Sao_Paulo, opens: "08:00:00", closes: "16:45:00", cut_off: "17:15:00"}
  houston: {zone: America/Chicago, opens: "08:00:00", closes: "14:30:00", cut_off: "15:00:00"}

conversions:
  usd-per-m3: {from: BRL/m3, unit: USD/m3, formula: "{price} / {fx.usd-brl}"}
  usd-per-mwh: {from: BRL/MWh, unit: USD/MWh, formula: "{price} / {fx.usd-brl}"}
  usd-per-cbio: {from: BRL/CBIO, unit: USD/CBIO, formula: "{price} / {fx.usd-brl}"}
  gas-usd-per-mmbtu: {from: BRL/m3, unit: USD/MMBtu, formula: "{price} * {gas.m3-per-mmbtu} / {fx.usd-brl}"}
  cents-per-gallon:
    {from: BRL/l, unit: USc/gal, formula: "{price} * {litres-per-gallon} / {fx.usd-brl} * {100 USc/USD}"}
  brl-per-m3-at-13h: {from: USD/m3, unit: BRL/m3, formula: "{price} * {fx.usd-brl.by-13h}"}
  cents-to-brl-per-m3:
    {from: USc/gal, unit: BRL/m3, formula: "{price} / {100 USc/USD} * {gallons-per-m3} * {fx.usd-brl}"}

# A source needs no entry. One may set `enabled`, or `stale_after_days` in place of the source's own limit.
sources: {}

inputs:
  fx.usd-brl:
    title: [US dollar PTAX closing sell rate, Dólar PTAX de fechamento (venda)]
    unit: BRL/USD
    feed: ptax-close
    jump: [1.12, 1.25]
    republish: {report: gas-power, stage: markets}
  fx.usd-brl.by-13h: {title: ["Last PTAX bulletin by 13:00", Último boletim da PTAX até as 13h], unit: BRL/USD, feed: ptax-by-13h}
