reports:
  biofuels:
    title: [Americas biofuels, Biocombustíveis nas Américas]
    schedule: us-daily
    zone: America/Chicago
    due: "15:20:00"  # after the Brasília cut-off too, in every season
    stages: [assessments, calculated]
    sources: [ptax]
    editions: {daily: us-daily}
    sections:
      us-ethanol:
        title: [US ethanol, Etanol nos EUA]
        subject: [US ethanol, Etanol nos EUA]
        series: ["ethanol.us.*"]
        chart: [ethanol.us.argo.prompt, ethanol.us.gulf-coast, ethanol.us.los-angeles]
      waterborne:
        title: [Waterborne ethanol, Etanol marítimo]
        subject: [Waterborne ethanol, Etanol marítimo]
        series: ["ethanol.waterborne.*", "ethanol.asia.*"]
      us-biodiesel:
        title: [US biodiesel, Biodiesel nos EUA]
        subject: [US biodiesel, Biodiesel nos EUA]
        series: ["biodiesel.sme-*", "biodiesel.fame-*", "btc.*"]
      argentina: {title: Argentina, subject: Argentina, series: ["biodiesel.argentina.*", "soybean-oil.argentina.*"]}
      rins: {title: [RINs and RVO, RINs e RVO], series: ["rin.d*", rvo, "tier-3.*"]}
      spreads: {title: Spreads, series: ["spread.*"]}
      freight: {title: [Sea freight, Frete marítimo], subject: [Sea freight, Frete marítimo], series: ["freight.sea.*"]}
      environmental: {title: [Environmental markets, Mercados ambientais], series: ["carbon.*", "lcfs.*", "biogas.*"]}
      brazil:
        title: [Brazilian domestic markets, Mercado interno brasileiro]
        series: ["ethanol.hydrous.*", "ethanol.anhydrous.*", "ethanol.spread.*", "ethanol.northeast.*", tallow.cif-sao-paulo,
                 soybean-oil.paranagua, soybean-oil.sao-paulo, "methanol.*", glycerine.cfr-china]

products:
  us-ethanol:
    unit: USc/gal
    volume_unit: bbl
    hours: houston
    railcar_gallons: 29000
    aliases: [ethanol, ethanol-us]
    specifications: [ASTM D4806, D4806, denatured, fuel, anhydrous]
    other_specifications: [undenatured, E85]
  sme-b100:
    {unit: USc/gal, volume_unit: bbl, hours: houston, railcar_gallons: 25000, aliases: [b100],
     specifications: [ASTM D6751, D6751, SME, B100, biodiesel], other_specifications: [50-50, blender, RME, PME, TME]}
  sme-b99:
    {unit: USc/gal, volume_unit: bbl, hours: houston, railcar_gallons: 25000,
     specifications: [ASTM D6751, D6751, SME, B99, biodiesel]}
  fame-b99:
    {unit: USc/gal, volume_unit: bbl, hours: houston, railcar_gallons: 25000,
     specifications: [ASTM D6751, D6751, FAME, SME, B99, biodiesel]}
  btc-clause: {unit: USc/gal, volume_unit: gal, hours: houston, specifications: [50-50]}
  soybean-oil-argentina:
    {unit: USc/lb, volume_unit: t, hours: houston, specifications: [degummed, crude degummed, crude, soybean oil]}
  esterification: {unit: USD/t, volume_unit: t, hours: houston, specifications: [SME, B100, biodiesel]}
  rin-$code:
    each: [{code: d3}, {code: d4}, {code: d5}, {code: d6}]
    unit: USc/RIN
    volume_unit: RIN
    specifications: [$code, QAP, non-QAP, Q-RIN, RIN]
    hours: houston
  tier-3-early: {unit: USD/credit, volume_unit: credit, hours: houston, specifications: [early, tier 3], other_specifications: [standard, tier 2]}
  tier-3-standard: {unit: USD/credit, volume_unit: credit, hours: houston, specifications: [standard, tier 3]}
  freight.ethanol: {unit: USD/t, volume_unit: t, hours: houston, specifications: [chemical carrier, chemical tanker, ethanol]}
  freight.biodiesel: {unit: USD/t, volume_unit: t, hours: houston, specifications: [chemical carrier, chemical tanker, biodiesel]}

constants:
  crush.gallons-per-bushel: {unit: gal/bu, values: {1900-01-01: 2.8}}
  hobo.pounds-per-gallon: {unit: lb/gal, values: {1900-01-01: 7.5}}
  btc.in-force:
    # The law as it stood on each day: a credit restored for past years changes no past price.
    # The dates before 2018 are not checked against the statutes.
    values:
      {1900-01-01: 0, 2005-01-01: 1, 2010-01-01: 0, 2010-12-17: 1, 2012-01-01: 0, 2013-01-02: 1, 2014-01-01: 0,
       2014-12-19: 1, 2015-01-01: 0, 2015-12-18: 1, 2017-01-01: 0, 2019-12-20: 1, 2025-01-01: 0}
    note: 1 while the blenders' tax credit exists in law

inputs:
  cbot.ethanol: {title: [CBOT ethanol settlement, Ajuste do etanol na CBOT], unit: USc/gal, by_period: true}
  cbot.corn: {title: [CBOT corn settlement, Ajuste do milho na CBOT], unit: USc/bu, by_period: true}
  cbot.soybean-oil: {title: [CBOT soybean oil settlement, Ajuste do óleo de soja na CBOT], unit: USc/lb, by_period: true}
  # A quote under a market's own name serves formulas on days when that market has no assessment.
  $market:
    each:
      - {market: ethanol.us.argo.prompt, unit: USc/gal, by_period: false}
      - {market: ethanol.us.los-angeles, unit: USc/gal, by_period: false}
      - {market: ethanol.us.gulf-coast, unit: USc/gal, by_period: false}
      - {market: ethanol.us.new-york, unit: USc/gal, by_period: true}
      - {market: rin.d5, unit: USc/RIN, by_period: true}
      - {market: rin.d6, unit: USc/RIN, by_period: true}
      - {market: soybean-oil.argentina.differential, unit: USc/lb, by_period: false}
      - {market: biodiesel.argentina.esterification, unit: USD/t, by_period: false}
    title: [Quoted in place of the assessment, Cotação usada na falta da apuração]
    unit: $unit
    by_period: $by_period
  $id:
    each:
      - {id: ethanol.asia.south-korea-b-grade, unit: USD/m3, title: [B grade cfr South Korea, Grau B cfr Coreia do Sul]}
      - {id: carbon.california.allowance, unit: USD/t, title: [California carbon allowance, Permissão de carbono da Califórnia]}
      - {id: carbon.california.offset, unit: USD/t, title: [California carbon offset, Compensação de carbono da Califórnia]}
      - {id: carbon.california.gasoline, unit: USc/gal, title: ["California carbon cost, gasoline", "Custo de carbono da Califórnia, gasolina"]}
      - {id: carbon.california.diesel, unit: USc/gal, title: ["California carbon cost, diesel", "Custo de carbono da Califórnia, diesel"]}
      - {id: lcfs.california.credit, unit: USD/t, title: [California LCFS credit, Crédito LCFS da Califórnia]}
      - {id: lcfs.california.gasoline, unit: USc/gal, title: ["California LCFS cost, gasoline", "Custo LCFS da Califórnia, gasolina"]}
      - {id: lcfs.california.diesel, unit: USc/gal, title: ["California LCFS cost, diesel", "Custo LCFS da Califórnia, diesel"]}
      - {id: lcfs.california.ci-point, unit: USc/gal, title: [California LCFS premium per point, Prêmio LCFS da Califórnia por ponto]}
      - {id: lcfs.oregon.credit, unit: USD/t, title: [Oregon LCFS credit, Crédito LCFS do Oregon]}
      - {id: biogas.pge-citygates, unit: USD/MMBtu, title: [Biogas PG&E Citygates, Biogás PG&E Citygates]}
      - {id: biogas.socal-citygates, unit: USD/MMBtu, title: [Biogas SoCal Citygates, Biogás SoCal Citygates]}
    title: $title
    unit: $unit
    republish: {report: biofuels, stage: calculated}
  ethanol.northeast.$id:
    each:
      - {id: hydrous.alagoas, title: [Hydrous Alagoas, Hidratado Alagoas]}
      - {id: hydrous.paraiba, title: [Hydrous Paraíba, Hidratado Paraíba]}
      - {id: hydrous.pernambuco, title: [Hydrous Pernambuco, Hidratado Pernambuco]}
      - {id: anhydrous.alagoas, title: [Anhydrous Alagoas, Anidro Alagoas]}
      - {id: anhydrous.paraiba, title: [Anhydrous Paraíba, Anidro Paraíba]}
      - {id: anhydrous.pernambuco, title: [Anhydrous Pernambuco, Anidro Pernambuco]}
    title: $title
    unit: BRL/m3
    frequency: weekly
    republish: {report: biofuels, stage: calculated, schedule: us-weekly}

x-assessed: &assessed {report: biofuels, stage: assessments}
x-ethanol: &ethanol {<<: *assessed, product: us-ethanol, delta: true}
x-argo: &argo {<<: *ethanol, takes: [{places: [argo], basis: [in-tank, fob, ex-tank, terminal]}], min_volume: 5000}
x-biodiesel: &us-biodiesel
  - {id: sme-b100.chicago, product: sme-b100, name: SME B100 Chicago, pt: SME B100 Chicago, place: argo, basis: &tank [in-tank, fob, ex-tank, terminal], volume: 3000, timing: [3, 15], roll: sme-basis, tick: null, clause: btc.in-force, mtd: true}
  - {id: sme-b100.houston, product: sme-b100, name: SME B100 Houston, pt: SME B100 Houston, place: houston, basis: &fob [fob, rail, barge], volume: 3000, timing: [3, 15], roll: sme-basis, tick: null, clause: btc.in-force, mtd: true}
  # 75,000 gallons, in barrels, rounded down so that exactly three railcars count.
  - {id: sme-b100.new-york, product: sme-b100, name: SME B100 New York, pt: SME B100 Nova York, place: new-york, basis: &rail [dap, delivered, cif, rail, in-tank, ex-tank], volume: 1785.7142, timing: [15, 30], roll: sme-basis, tick: null, clause: btc.in-force, mtd: false}
  - {id: sme-b99.chicago, product: sme-b99, name: SME B99 Chicago, pt: SME B99 Chicago, place: argo, basis: *tank, volume: 3000, timing: [3, 15], roll: sme-basis, tick: 0.25, clause: "", mtd: false}
  - {id: sme-b99.houston, product: sme-b99, name: SME B99 Houston, pt: SME B99 Houston, place: houston, basis: *fob, volume: 3000, timing: [3, 15], roll: sme-basis, tick: 0.25, clause: "", mtd: false}
  - {id: sme-b99.new-york, product: sme-b99, name: SME B99 New York, pt: SME B99 Nova York, place: new-york, basis: *rail, volume: 1785.7142, timing: [15, 30], roll: sme-basis, tick: 0.25, clause: "", mtd: false}
  - {id: fame-b99.san-francisco, product: fame-b99, name: Fame B99 San Francisco, pt: Fame B99 São Francisco, place: san-francisco, basis: &truck [dap, delivered, cif, truck, rail, in-tank, ex-tank], volume: 1000, timing: month, roll: nymex, tick: 0.25, clause: "", mtd: false}
  - {id: fame-b99.los-angeles, product: fame-b99, name: Fame B99 Los Angeles, pt: Fame B99 Los Angeles, place: los-angeles, basis: *truck, volume: 1000, timing: month, roll: nymex, tick: 0.25, clause: "", mtd: false}

markets:
  ethanol.us.argo.same-day: {<<: *argo, title: [Argo same day, Argo no dia], timing: [0, 0]}
  ethanol.us.argo.prompt: {<<: *argo, title: [Argo prompt, Argo pronto], timing: [1, 10], vwa_volume: 15000, month_to_date: true}
  ethanol.us.argo.forward: {<<: *argo, title: [Argo any month, Argo mensal], periods: four-months, period_is: whole-month, prompt_days: 10}
  ethanol.us.new-york:
    <<: *ethanol
    title: [New York Harbor, Porto de Nova York]
    takes: [{places: [new-york], basis: [fob, barge]}]
    min_volume: 25000
    periods: new-york-ethanol
    period_is: whole-month
    month_to_date: true
  ethanol.us.$id:
    <<: *ethanol
    each:
      # 145,000 gallons, in barrels, rounded down so that exactly five railcars count.
      - {id: rule-11, title: Chicago Rule 11, place: rule-11, basis: &fob-rail [fob, rail], volume: &five-cars 3452.3809, timing: [1, 5], mtd: false, limits: {}}
      - {id: gulf-coast, title: [US Gulf coast, Costa do Golfo], place: houston, basis: *fob, volume: 10000, timing: [5, 15], mtd: false, limits: {}}
      - {id: dallas, title: Dallas, place: dallas, basis: *rail, volume: 5000, timing: [3, 10], mtd: false, limits: {}}
      - {id: tampa, title: Tampa, place: tampa, basis: *rail, volume: 5000, timing: [3, 10], mtd: false, limits: {}}
      - {id: atlanta, title: Atlanta, place: atlanta, basis: *rail, volume: 5000, timing: [3, 10], mtd: false, limits: {}}
      - {id: nebraska.bnsf, title: Nebraska BNSF, place: nebraska-bnsf, basis: *fob-rail, volume: *five-cars, timing: [1, 5], mtd: false, limits: {}}
      - {id: nebraska.up, title: Nebraska UP, place: nebraska-up, basis: *fob-rail, volume: *five-cars, timing: [1, 5], mtd: false, limits: {}}
      - {id: los-angeles, title: [Los Angeles low CI, Los Angeles baixa IC], place: los-angeles, basis: *rail, volume: *five-cars, timing: [1, 15], mtd: true,
         limits: {carbon_intensity: [75, 75]}}
    title: $title
    takes: [{places: [$place], basis: $basis}]
    min_volume: $volume
    timing: $timing
    month_to_date: $mtd
    limits: $limits

  # The ports that cif Brazil takes are in motor-fuels.yaml.
  ethanol.waterborne.$grade.$id:
    <<: *assessed
    each:
      - {grade: anhydrous, id: fob-santos, title: [Anhydrous fob Santos, Anidro fob Santos], takes: &santos [{basis: [fob], places: [santos-cubatao, none]}], timing: [5, 30], mtd: true}
      - {grade: hydrous, id: fob-santos, title: [Hydrous fob Santos, Hidratado fob Santos], takes: *santos, timing: [5, 30], mtd: false}
      - {grade: anhydrous, id: cif-brazil, title: [Anhydrous cif Brazil, Anidro cif Brasil], takes: [], timing: [20, 30], mtd: true}
      - {grade: hydrous, id: cif-brazil, title: [Hydrous cif Brazil, Hidratado cif Brasil], takes: [], timing: [20, 30], mtd: false}
    title: $title
    schedule: daily
    product: $grade-waterborne
    takes: $takes
    min_volume: 10000
    timing: $timing
    also: [brl-per-m3-at-13h]
    delta: true
    month_to_date: $mtd

  biodiesel.$id.differential:
    <<: *assessed
    each: *us-biodiesel
    title: [$name differential, Diferencial do $pt]
    product: $product
    takes: [{places: [$place], basis: $basis}]
    min_volume: $volume
    timing: $timing
    differential: true
    base: "{nymex.ulsd @}"
    outright_from: 100
    periods: $roll
    period_is: basis
    outlier_distance: 30
    tick: $tick
    clause_follows: $clause
  btc.clause:
    <<: *assessed
    title: ["Blenders' credit 50:50 clause", "Cláusula 50:50 do crédito de mistura"]
    product: btc-clause
    timing: [0, 30]
    periods: this-year
    period_is: delivery
    outlier_distance: 15
    large_volume: 30000000
    zero_while: btc.in-force

  soybean-oil.argentina.differential:
    <<: *assessed
    title: [Soybean oil fob San Lorenzo differential, Diferencial do óleo de soja fob San Lorenzo]
    product: soybean-oil-argentina
    takes: [{basis: [fob], places: [rosario, none]}]
    min_volume: 500
    max_volume: 5000
    timing: [0, 28]
    differential: true
    base: "{cbot.soybean-oil @}"
    base_roll: soybean-oil
    outright_from: 15
    outlier_distance: 3
  biodiesel.argentina.esterification:
    <<: *assessed
    title: [Esterification factor, Fator de esterificação]
    product: esterification
    takes: [{basis: [fob], places: [rosario, none]}]
    min_volume: 5000
    timing: [14, 42]
    outlier_distance: 50

  rin.$code:
    <<: *assessed
    each:
      - {code: d3, title: [D3 cellulosic RIN, RIN D3 celulósico], volume: 100000, vwa: null}
      - {code: d4, title: [D4 biomass-based diesel RIN, RIN D4 de diesel de biomassa], volume: 250000, vwa: null}
      - {code: d5, title: [D5 advanced RIN, RIN D5 avançado], volume: 100000, vwa: null}
      - {code: d6, title: [D6 ethanol RIN, RIN D6 de etanol], volume: 500000, vwa: 1500000}
    title: $title
    product: rin-$code
    min_volume: $volume
    vwa_volume: $vwa
    periods: vintages
    carried_periods: live-vintages
    period_is: vintage
    delta: true
  tier-3.early:
    <<: *assessed
    title: [Tier 3 early credits, Créditos Tier 3 antecipados]
    schedule: us-weekly
    product: tier-3-early
    min_volume: 2500
    changes: {2020-04-01: {retired: true}}  # the last early credits expired on 31 March 2020
  tier-3.standard:
    {<<: *assessed, title: [Tier 3 standard credits, Créditos Tier 3 padrão], schedule: us-weekly, product: tier-3-standard, min_volume: 2500}
  freight.sea.$id:
    <<: *assessed
    each:
      - {id: rosario-new-york, title: [Rosario - New York, Rosário - Nova York], cargo: biodiesel, from: rosario, to: new-york, min: 5000, max: 10000, timing: [7, 21]}
      - {id: rosario-us-gulf, title: [Rosario - US Gulf, Rosário - Golfo dos EUA], cargo: biodiesel, from: rosario, to: houston, min: 5000, max: 10000, timing: [7, 21]}
      - {id: santos-new-york, title: [Santos - New York, Santos - Nova York], cargo: ethanol, from: santos-cubatao, to: new-york, min: 10000, max: 20000, timing: [7, 21]}
      - {id: us-gulf-mexico, title: [US Gulf - Mexico, Golfo dos EUA - México], cargo: ethanol, from: houston, to: east-coast-mexico, min: 5000, max: 10000, timing: [10, 30]}
      - {id: us-gulf-itaqui, title: [US Gulf - Itaqui, Golfo dos EUA - Itaqui], cargo: ethanol, from: houston, to: sao-luis, min: 10000, max: 20000, timing: [7, 21]}
    title: $title
    product: freight.$cargo
    takes: [{origins: [$from], destinations: [$to]}]
    min_volume: $min
    max_volume: $max
    timing: $timing
    delta: true

x-calculated: &calculated {report: biofuels, stage: calculated, delta: true}

formulas:
  biodiesel.$id:
    <<: *calculated
    each: *us-biodiesel
    title: [$name, $pt]
    unit: USc/gal
    periods: $roll
    month_to_date: $mtd
    fields:
      low: "{nymex.ulsd @} + {biodiesel.$id.differential low @}"
      high: "{nymex.ulsd @} + {biodiesel.$id.differential high @}"
  biodiesel.argentina.sme:
    <<: *calculated
    title: [SME fob upriver, SME fob rio acima]
    unit: USD/t
    month_to_date: true
    fields:
      low: >-
        ({soybean-oil.argentina.differential low} + {cbot.soybean-oil @soybean-oil}) * {pounds-per-tonne} / {100 USc/USD}
        + {biodiesel.argentina.esterification low}
      high: >-
        ({soybean-oil.argentina.differential high} + {cbot.soybean-oil @soybean-oil}) * {pounds-per-tonne} / {100 USc/USD}
        + {biodiesel.argentina.esterification high}
  spread.crush:
    <<: *calculated
    title: [Ethanol crush spread, Margem de esmagamento do etanol]
    unit: USD/bu
    periods: crush
    formula: "({cbot.ethanol @} * {crush.gallons-per-bushel} - {cbot.corn @}) / {100 USc/USD}"
  spread.hobo:
    <<: *calculated
    title: [Heating oil-soybean oil spread, Spread óleo de aquecimento-óleo de soja]
    unit: USc/gal
    periods: soybean-oil
    # ULSD expires two weeks before the soybean oil of the same month rolls. Its front month then stands in.
    best: freshest
    routes:
      concurrent-month: "{nymex.ulsd @} - {cbot.soybean-oil @} * {hobo.pounds-per-gallon}"
      front-month-ulsd: "{nymex.ulsd @+nymex} - {cbot.soybean-oil @} * {hobo.pounds-per-gallon}"
