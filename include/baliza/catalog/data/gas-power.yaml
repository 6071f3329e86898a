reports:
  gas-power:
    title: [Brazil gas and power, Gás e energia no Brasil]
    schedule: daily
    zone: America/Sao_Paulo
    due: "16:30:00"
    stages: [markets, network, equivalents, spreads, retail]
    sources: [ptax, igpm, ipca, pld, cvu, dispatch, capacity, petrobras, transport, fred, eia, anp-gas]
    editions: {week-before: gas-report}
    sections:
      network:
        title: [Gas network averages, Médias das malhas de gás]
        series: ["gas.network.*"]
        chart: [gas.network.tag, gas.network.nts, gas.network.tbg]
      billed: {title: [Billed gas prices, Preços faturados do gás], series: ["gas.billed.*"]}
      next-reset: {title: [Next reset (estimate), Próximo reajuste (estimativa)], series: ["gas.next-reset.*"]}
      equivalents:
        title: [Equivalent prices, Preços equivalentes]
        subject: [Gas equivalent, Equivalente em gás]
        series: ["gas.equivalent.*"]
      power:
        title: [Power prices, Preços de energia]
        series: ["power.pld.*", "power.cvu.*"]
        chart: [power.pld.southeast, power.pld.northeast]
      spreads:
        title: [Generation spreads, Spreads de geração]
        subject: [Generation spread, Spread de geração]
        series: ["power.spread.*"]
      lpg: {title: [Delivered LPG, GLP entregue], series: ["lpg.suape.*", "lpg.santos.*"]}
      related:
        title: [Related markets, Mercados relacionados]
        series: [fx.usd-brl, lng.des-brazil, crude.dated-brent, gas.henry-hub]
      transport: {title: [Transport tariffs, Tarifas de transporte], series: ["gas.transport.*"]}
      retail: {title: [Industrial retail tariffs, Tarifas industriais de distribuição], series: ["gas.retail.*"]}

constants:
  gas.m3-per-mmbtu: {unit: m3/MMBtu, values: {1900-01-01: 26.8}}
  mwh-per-mmbtu: {unit: MWh/MMBtu, values: {1900-01-01: 0.293071}}
  kcal-per-mmbtu: {unit: kcal/MMBtu, values: {1900-01-01: 251995.76}}
  # Lower heating values and densities from EPE's energy balance.
  petcoke.kcal-per-kg: {unit: kcal/kg, values: {1900-01-01: 8390}}
  diesel.kcal-per-kg: {unit: kcal/kg, values: {1900-01-01: 10100}}
  fuel-oil.kcal-per-kg: {unit: kcal/kg, values: {1900-01-01: 9590}}
  lpg.kcal-per-kg: {unit: kcal/kg, values: {1900-01-01: 11100}}
  diesel.density: {unit: t/m3, values: {1900-01-01: 0.840}}
  fuel-oil.density: {unit: t/m3, values: {1900-01-01: 0.980}, note: The density at which Petrobras posts}
  petcoke.mmbtu-per-t: {unit: MMBtu/t, formula: "{petcoke.kcal-per-kg} * {1000 kg/t} / {kcal-per-mmbtu}"}
  lpg.mmbtu-per-t: {unit: MMBtu/t, formula: "{lpg.kcal-per-kg} * {1000 kg/t} / {kcal-per-mmbtu}"}
  diesel.mmbtu-per-m3:
    {unit: MMBtu/m3, formula: "{diesel.kcal-per-kg} * {1000 kg/t} * {diesel.density} / {kcal-per-mmbtu}"}
  fuel-oil.mmbtu-per-m3:
    {unit: MMBtu/m3, formula: "{fuel-oil.kcal-per-kg} * {1000 kg/t} * {fuel-oil.density} / {kcal-per-mmbtu}"}
  propane.gallons-per-t: {unit: gal/t, values: {1900-01-01: 521}}
  butane.gallons-per-t: {unit: gal/t, values: {1900-01-01: 453}, note: Trade convention; not checked against a source}
  efficiency.49: {values: {1900-01-01: 0.49}}
  efficiency.60: {values: {1900-01-01: 0.60}}
  efficiency.38: {values: {1900-01-01: 0.38}}
  gas.weight-by-volume: {values: {1900-01-01: 0}, note: 1 weights network averages by each contract's volume}
  # What `anp-check` adds to a billed price. Each transport is an annual firm entry and exit tariff of 2026.
  gas.bridge.icms: {unit: pct, values: {1900-01-01: 12}, note: The commonest rate in the distributors' tables}
  gas.bridge.transport.tag: {unit: BRL/MMBtu, values: {1900-01-01: 8.8144}, note: Cacimbas to Bahia}
  gas.bridge.transport.nts: {unit: BRL/MMBtu, values: {1900-01-01: 9.5182}, note: Caraguatatuba to São Paulo}
  gas.bridge.transport.tbg: {unit: BRL/MMBtu, values: {1900-01-01: 9.3007}, note: Corumbá to Paraná}
  gas.confidential.fewest: {values: {1900-01-01: 3}, note: Fewest contracts in a mean that hides a confidential one from viewers}
  gas.invoice.kcal-per-m3: {unit: kcal/m3, values: {1900-01-01: 9400}, note: The heating value of the gas that contracts price}
  gas.invoice.tolerance: {unit: BRL, values: {1900-01-01: 5}, note: Two totals this close differ only by rounding}
  gas.reset.every: {values: {1900-01-01: 3}, note: "Months between resets, for a contract that states none"}
  gas.reset.first-month: {values: {1900-01-01: 2}, note: "A month of reset, for a contract that states none"}
  gas.reset.window-from: {values: {1900-01-01: 4}, note: Months before the reset at which its window starts}
  gas.reset.window-to: {values: {1900-01-01: 2}, note: Months before the reset at which its window ends}
  gas.reset.index-month: {values: {1900-01-01: 5}, note: The month in which the indexed part resets}
  gas.reset.index-through: {values: {1900-01-01: 3}, note: The last month that reset counts}
  gas.reset.gap-days: {unit: day, values: {1900-01-01: 5}, note: A longer gap in a benchmark flags the average partial}
  igpm.release-days-before-end: {values: {1900-01-01: 1}, note: Publishing days before the month's last}
  ipca.release-day: {values: {1900-01-01: 12}, note: Day of the following month}
  rule.pld-on-trial: {values: {1900-01-01: 1, 2021-01-01: 0}, note: "CCEE's hourly values were a trial, and set no price"}
  age-limit.retail: {unit: day, values: {1900-01-01: 400}, note: For a retail table that states no end date}
  retail.pis-cofins: {unit: pct, values: {1900-01-01: 9.25}, ends: 2026-12-31, successor: retail.cbs}
  retail.cbs: {unit: pct, note: "Gas pays the ordinary CBS, whose rate is not known. It is added on the price before taxes"}
  retail.sequential-gross-up:
    values: {1900-01-01: 0, 2021-12-01: 1}
    note: For tables that name no rule; 1 takes ICMS out of the PIS/COFINS base

inputs:
  crude.dated-brent:
    title: [Dated Brent, Brent datado]
    unit: USD/bbl
    stand_in: {fred: DCOILBRENTEU, eia: RBRTE}
    republish: {report: gas-power, stage: markets}
  gas.henry-hub:
    title: Henry Hub
    unit: USD/MMBtu
    stand_in: {fred: DHHNGSP, eia: RNGWHHD}
    jump: [6, 9]
    republish: {report: gas-power, stage: markets}
  lng.des-brazil:
    title: [LNG des Brazil, GNL des Brasil]
    unit: USD/MMBtu
    stand_in: {fred: PNGASJPUSDM, frequency: monthly}
    republish: {report: gas-power, stage: markets}
  lng.regas-cost: {title: [Regasification and storage cost, Custo de regaseificação e armazenagem], unit: USD/MMBtu, frequency: parameter}
  petcoke.del-brazil: {title: [Petcoke 6.5% sulphur delivered Brazil, "Coque de petróleo 6,5% de enxofre entregue no Brasil"], unit: USD/t, frequency: weekly}
  lpg.terminal-fee: {title: [US Gulf coast LPG terminal fee, Tarifa de terminal de GLP no Golfo dos EUA], unit: USD/t, frequency: parameter}
  freight.lpg.usgc-$port:
    each: [{port: suape, name: Suape}, {port: santos, name: Santos}]
    title: [LPG freight from the US Gulf coast to $name, Frete de GLP do Golfo dos EUA a $name]
    unit: USD/t
    frequency: weekly
  posted.petrobras.diesel-s500.paulinia: {title: [Petrobras S500 at Paulínia, S500 da Petrobras em Paulínia], unit: BRL/l, frequency: posted, feed: posted}
  posted.petrobras.fuel-oil-a1.paulinia:
    {title: [Petrobras A1 fuel oil at Paulínia, Óleo combustível A1 da Petrobras em Paulínia], unit: BRL/m3, frequency: posted, feed: posted}

computed:
  power.pld: {method: power-day, title: PLD, report: gas-power, stage: markets, schedule: every-day}
  power.cvu: {method: highest-cvu, title: [Highest CVU, Maior CVU], report: gas-power, stage: spreads}
  gas.transport: {method: transport, title: [Gas transport, Transporte de gás], report: gas-power, stage: markets}
  gas.network:
    method: network
    title: [Gas network average, Média da malha de gás]
    report: gas-power
    stage: network
    decimals: 4
    also: [usd-per-m3, gas-usd-per-mmbtu]
  gas.billed:
    {method: billed, title: [Billed gas price, Preço faturado do gás], report: gas-power, stage: network, decimals: 4}
  gas.next-reset:
    {method: next-reset, title: [Next gas reset, Próximo reajuste do gás], report: gas-power, stage: network, decimals: 4}
  gas.retail:
    {method: retail, title: [Retail gas tariff, Tarifa de gás], report: gas-power, stage: retail, schedule: retail, decimals: 4}

formulas:
  lpg.$port.$mix:
    each:
      - {port: suape, name: Suape, mix: propane, ratio: "100:0", propane: "1", butane: ""}
      - {port: suape, name: Suape, mix: 90-10, ratio: "90:10", propane: "0.9", butane: " + 0.1 * {lpg.mont-belvieu.butane} * {butane.gallons-per-t}"}
      - {port: suape, name: Suape, mix: 70-30, ratio: "70:30", propane: "0.7", butane: " + 0.3 * {lpg.mont-belvieu.butane} * {butane.gallons-per-t}"}
      - {port: suape, name: Suape, mix: 50-50, ratio: "50:50", propane: "0.5", butane: " + 0.5 * {lpg.mont-belvieu.butane} * {butane.gallons-per-t}"}
      - {port: santos, name: Santos, mix: propane, ratio: "100:0", propane: "1", butane: ""}
      - {port: santos, name: Santos, mix: 90-10, ratio: "90:10", propane: "0.9", butane: " + 0.1 * {lpg.mont-belvieu.butane} * {butane.gallons-per-t}"}
      - {port: santos, name: Santos, mix: 70-30, ratio: "70:30", propane: "0.7", butane: " + 0.3 * {lpg.mont-belvieu.butane} * {butane.gallons-per-t}"}
      - {port: santos, name: Santos, mix: 50-50, ratio: "50:50", propane: "0.5", butane: " + 0.5 * {lpg.mont-belvieu.butane} * {butane.gallons-per-t}"}
    title: ["Propane-butane $ratio del $name", "Propano-butano $ratio em $name"]
    report: gas-power
    stage: equivalents
    unit: USD/t
    formula: >-
      ($propane * {lpg.mont-belvieu.propane} * {propane.gallons-per-t}$butane) / {100 USc/USD}
      + {lpg.terminal-fee} + {freight.lpg.usgc-$port}

  gas.equivalent.$fuel:
    each:
      - fuel: network
        title: [Brazil network average, Média da malha Brasil]
        usd_per_mmbtu: "{gas.network.brazil BRL/m3} * {gas.m3-per-mmbtu} / {fx.usd-brl}"
      - {fuel: henry-hub, title: Henry Hub, usd_per_mmbtu: "{gas.henry-hub}"}
      - fuel: petcoke
        title: [Petroleum coke, Coque de petróleo]
        usd_per_mmbtu: "{petcoke.del-brazil} / {petcoke.mmbtu-per-t}"
      - fuel: diesel-s500
        title: Diesel S500 Paulínia
        usd_per_mmbtu: "{posted.petrobras.diesel-s500.paulinia.net} * {1000 l/m3} / {fx.usd-brl} / {diesel.mmbtu-per-m3}"
      - fuel: lpg
        title: ["LPG 70:30 del Santos", "GLP 70:30 em Santos"]
        usd_per_mmbtu: "{lpg.santos.70-30} / {lpg.mmbtu-per-t}"
    title: $title
    report: gas-power
    stage: equivalents
    unit: USD/m3
    decimals: 3
    fields:
      value: "$usd_per_mmbtu / {gas.m3-per-mmbtu}"
      differential: "{gas.equivalent.$fuel value} - {lng.des-brazil} / {gas.m3-per-mmbtu}"

  power.spread.$id:
    each:
      - {id: spot.lng-49, title: ["Spot, LNG at 49%", "Spot, GNL a 49%"], power: &spot "{power.pld.southeast high}", efficiency: "49",
         fuel: &lng "({lng.des-brazil} + {lng.regas-cost}) * {fx.usd-brl}"}
      - {id: spot.lng-60, title: ["Spot, LNG at 60%", "Spot, GNL a 60%"], power: *spot, efficiency: "60", fuel: *lng}
      - {id: spot.network-49, title: ["Spot, network gas at 49%", "Spot, gás da malha a 49%"], power: *spot, efficiency: "49",
         fuel: &network "{gas.network.brazil BRL/m3} * {gas.m3-per-mmbtu}"}
      - {id: spot.network-60, title: ["Spot, network gas at 60%", "Spot, gás da malha a 60%"], power: *spot, efficiency: "60", fuel: *network}
      - {id: spot.fuel-oil-38, title: ["Spot, fuel oil at 38%", "Spot, óleo combustível a 38%"], power: *spot, efficiency: "38",
         fuel: &oil "{posted.petrobras.fuel-oil-a1.paulinia} / {fuel-oil.mmbtu-per-m3}"}
      - {id: auction.lng-49, title: ["Auction, LNG at 49%", "Leilão, GNL a 49%"], power: "{power.cvu.gas}", efficiency: "49", fuel: *lng}
      - {id: auction.network-49, title: ["Auction, network gas at 49%", "Leilão, gás da malha a 49%"], power: "{power.cvu.gas}",
         efficiency: "49", fuel: *network}
      - {id: auction.fuel-oil-38, title: ["Auction, fuel oil at 38%", "Leilão, óleo combustível a 38%"], power: "{power.cvu.fuel-oil}",
         efficiency: "38", fuel: *oil}
    title: $title
    report: gas-power
    stage: spreads
    unit: BRL/MWh
    also: [usd-per-mwh]
    formula: "$power - $fuel / {mwh-per-mmbtu} / {efficiency.$efficiency}"

# ANEEL's limits in BRL/MWh. The daily ceiling bounds a day's mean.
power_limits:
  2021: {floor: 49.77, daily_ceiling: 583.88, hourly_ceiling: 1197.87}
  2022: {floor: 55.70, daily_ceiling: 646.58, hourly_ceiling: 1326.50}
  2023: {floor: 69.04, daily_ceiling: 684.73, hourly_ceiling: 1404.77}
  2024: {floor: 61.07, daily_ceiling: 716.80, hourly_ceiling: 1470.57}
  2025: {floor: 58.60, daily_ceiling: 751.73, hourly_ceiling: 1542.23}
  2026: {floor: 57.31, daily_ceiling: 785.27, hourly_ceiling: 1611.04}

# ONS's fuel labels. A label that is absent here leaves its plant unmapped.
plant_fuels:
  gas: gas
  gas-natural: gas
  multi-combustivel-gas-diesel: gas
  oleo-combustivel: fuel-oil
  oleo-diesel: diesel
  multi-combustivel-diesel-oleo: diesel
  residuo-ciclo-combinado: ignored  # the steam turbine of a plant that has another fuel
  carvao: other
  biomassa: other
  residuos-industriais: other
  nuclear: other

retail_states: [AM, AL, BA, CE, ES, MG, RJ, MT, PR, PE, PB, SC, SP, SE, RN, RS]
retail_levels:
  50k: {month: 50000, day: 1700}
  2mn: {month: 2000000, day: 70000}
  10mn: {month: 10000000, day: 340000}

# Examples from terms reported in the trade press. They serve until the desk loads contracts of its own.
# No transport term is public, so they price the molecule alone.
example_contracts:
  - {contract: example-petrobras-tag, network: tag, day: 2020-01-01, end: 2021-12-31, brent_pct: 12}
  - {contract: example-petrobras-nts, network: nts, day: 2020-01-01, end: 2021-12-31, brent_pct: 12}
  - {contract: example-petrobras-tbg, network: tbg, day: 2020-01-01, end: 2021-12-31, brent_pct: 12}
  - {contract: example-petrobras-tag, network: tag, day: 2022-01-01, end: 2022-12-31, brent_pct: 16.75}
  - {contract: example-petrobras-nts, network: nts, day: 2022-01-01, end: 2022-12-31, brent_pct: 16.75}
  - {contract: example-petrobras-tbg, network: tbg, day: 2022-01-01, end: 2022-12-31, brent_pct: 16.75}
  - {contract: example-petrobras-tag, network: tag, day: 2023-01-01, end: 2023-12-31, brent_pct: 14.4}
  - {contract: example-petrobras-nts, network: nts, day: 2023-01-01, end: 2023-12-31, brent_pct: 14.4}
  - {contract: example-petrobras-tbg, network: tbg, day: 2023-01-01, end: 2023-12-31, brent_pct: 14.4}
  # From 2025, Petrobras sells the gas beyond a share of the quantity for less.
  - {contract: example-petrobras-tag, network: tag, day: 2024-01-01, end: 2024-12-31, brent_pct: 11.6}
  - {contract: example-petrobras-nts, network: nts, day: 2024-01-01, end: 2024-12-31, brent_pct: 11.6}
  - {contract: example-petrobras-tbg, network: tbg, day: 2024-01-01, end: 2024-12-31, brent_pct: 11.6}
  - {contract: example-petrobras-tag, network: tag, day: 2025-01-01, end: 2025-12-31,
     tranches: &old-2025 [{up_to_pct: 60, brent_pct: 11.6}, {up_to_pct: 90, brent_pct: 11}, {up_to_pct: 115, brent_pct: 10}]}
  - {contract: example-petrobras-nts, network: nts, day: 2025-01-01, end: 2025-12-31, tranches: *old-2025}
  - {contract: example-petrobras-tbg, network: tbg, day: 2025-01-01, end: 2025-12-31, tranches: *old-2025}
  - {contract: example-petrobras-short-tag, network: tag, day: 2024-01-01, end: 2024-12-31, brent_pct: 13.9}
  - {contract: example-petrobras-short-nts, network: nts, day: 2024-01-01, end: 2024-12-31, brent_pct: 13.9}
  - {contract: example-petrobras-short-tbg, network: tbg, day: 2024-01-01, end: 2024-12-31, brent_pct: 13.9}
  - {contract: example-petrobras-short-tag, network: tag, day: 2025-01-01, end: 2025-12-31,
     tranches: &short-2025 [{up_to_pct: 60, brent_pct: 13.9}, {up_to_pct: 90, brent_pct: 11}, {up_to_pct: 115, brent_pct: 10}]}
  - {contract: example-petrobras-short-nts, network: nts, day: 2025-01-01, end: 2025-12-31, tranches: *short-2025}
  - {contract: example-petrobras-short-tbg, network: tbg, day: 2025-01-01, end: 2025-12-31, tranches: *short-2025}
  - {contract: example-petrobras-short-tag, network: tag, day: 2026-01-01, end: 2026-12-31,
     tranches: &short-2026 [{up_to_pct: 90, brent_pct: 13.9}, {brent_pct: 10}]}
  - {contract: example-petrobras-short-nts, network: nts, day: 2026-01-01, end: 2026-12-31, tranches: *short-2026}
  - {contract: example-petrobras-short-tbg, network: tbg, day: 2026-01-01, end: 2026-12-31, tranches: *short-2026}
  - {contract: example-petrobras-short-tag, network: tag, day: 2027-01-01, end: 2028-12-31, brent_pct: 13.9}
  - {contract: example-petrobras-short-nts, network: nts, day: 2027-01-01, end: 2028-12-31, brent_pct: 13.9}
  - {contract: example-petrobras-short-tbg, network: tbg, day: 2027-01-01, end: 2028-12-31, brent_pct: 13.9}
  - {contract: example-petrobras-long-tag, network: tag, day: 2024-01-01, end: 2024-12-31, brent_pct: 12.9}
  - {contract: example-petrobras-long-nts, network: nts, day: 2024-01-01, end: 2024-12-31, brent_pct: 12.9}
  - {contract: example-petrobras-long-tbg, network: tbg, day: 2024-01-01, end: 2024-12-31, brent_pct: 12.9}
  - {contract: example-petrobras-long-tag, network: tag, day: 2025-01-01, end: 2025-12-31,
     tranches: &long-2025 [{up_to_pct: 60, brent_pct: 12.9}, {up_to_pct: 90, brent_pct: 11}, {up_to_pct: 115, brent_pct: 10}]}
  - {contract: example-petrobras-long-nts, network: nts, day: 2025-01-01, end: 2025-12-31, tranches: *long-2025}
  - {contract: example-petrobras-long-tbg, network: tbg, day: 2025-01-01, end: 2025-12-31, tranches: *long-2025}
  - {contract: example-petrobras-long-tag, network: tag, day: 2026-01-01, end: 2026-12-31,
     tranches: &long-2026 [{up_to_pct: 90, brent_pct: 12.9}, {brent_pct: 10}]}
  - {contract: example-petrobras-long-nts, network: nts, day: 2026-01-01, end: 2026-12-31, tranches: *long-2026}
  - {contract: example-petrobras-long-tbg, network: tbg, day: 2026-01-01, end: 2026-12-31, tranches: *long-2026}
  - {contract: example-petrobras-long-tag, network: tag, day: 2027-01-01, end: 2032-12-31, brent_pct: 12.9}
  - {contract: example-petrobras-long-nts, network: nts, day: 2027-01-01, end: 2032-12-31, brent_pct: 12.9}
  - {contract: example-petrobras-long-tbg, network: tbg, day: 2027-01-01, end: 2032-12-31, brent_pct: 12.9}
  - {contract: example-petrobras-longest-tag, network: tag, day: 2024-01-01, end: 2024-12-31, brent_pct: 11.9}
  - {contract: example-petrobras-longest-nts, network: nts, day: 2024-01-01, end: 2024-12-31, brent_pct: 11.9}
  - {contract: example-petrobras-longest-tbg, network: tbg, day: 2024-01-01, end: 2024-12-31, brent_pct: 11.9}
  - {contract: example-petrobras-longest-tag, network: tag, day: 2025-01-01, end: 2025-12-31,
     tranches: &longest-2025 [{up_to_pct: 60, brent_pct: 11.9}, {up_to_pct: 90, brent_pct: 11}, {up_to_pct: 115, brent_pct: 10}]}
  - {contract: example-petrobras-longest-nts, network: nts, day: 2025-01-01, end: 2025-12-31, tranches: *longest-2025}
  - {contract: example-petrobras-longest-tbg, network: tbg, day: 2025-01-01, end: 2025-12-31, tranches: *longest-2025}
  - {contract: example-petrobras-longest-tag, network: tag, day: 2026-01-01, end: 2026-12-31,
     tranches: &longest-2026 [{up_to_pct: 90, brent_pct: 11.9}, {brent_pct: 10}]}
  - {contract: example-petrobras-longest-nts, network: nts, day: 2026-01-01, end: 2026-12-31, tranches: *longest-2026}
  - {contract: example-petrobras-longest-tbg, network: tbg, day: 2026-01-01, end: 2026-12-31, tranches: *longest-2026}
  - {contract: example-petrobras-longest-tag, network: tag, day: 2027-01-01, end: 2034-12-31, brent_pct: 11.9}
  - {contract: example-petrobras-longest-nts, network: nts, day: 2027-01-01, end: 2034-12-31, brent_pct: 11.9}
  - {contract: example-petrobras-longest-tbg, network: tbg, day: 2027-01-01, end: 2034-12-31, brent_pct: 11.9}
  - {contract: example-galp-cegas, network: tag, day: 2023-01-01, end: 2023-12-31, brent_pct: 12.45}
  - {contract: example-galp-cegas, network: tag, day: 2024-01-01, end: 2031-12-31, brent_pct: 11.9}
  - {contract: example-galp-sergas, network: tag, day: 2023-01-01, end: 2023-12-31, brent_pct: 12.45}
  - {contract: example-galp-sergas, network: tag, day: 2024-01-01, end: 2031-12-31, brent_pct: 11.9}
  - {contract: example-galp-gasmig, network: nts, day: 2023-01-01, end: 2025-12-31, brent_pct: 12.45}
  - {contract: example-galp-scgas, network: tbg, day: 2023-01-01, end: 2026-12-31, brent_pct: 12.5}
  - {contract: example-galp-scgas, network: tbg, day: 2027-01-01, end: 2032-12-31,
     brent_pct: 1.875, henry_hub_pct: 97.75, constant_usd_mmbtu: 3.825}
