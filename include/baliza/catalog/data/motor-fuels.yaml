reports:
  motor-fuels:
    title: [Brazil motor fuels, Combustíveis no Brasil]
    schedule: daily
    zone: America/Sao_Paulo
    due: "17:20:00"
    stages: [freight, daily, weekly]
    sources: [ptax, petrobras, acelen, ream, cbio]
    editions: {daily: daily, weekly: weekly}
    sections:
      hydrous:
        title: [Hydrous ethanol, Etanol hidratado]
        series: ["ethanol.hydrous.*"]
        chart: [ethanol.hydrous.ribeirao-preto, ethanol.hydrous.sao-paulo, ethanol.hydrous.paulinia]
      anhydrous: {title: [Anhydrous ethanol, Etanol anidro], series: ["ethanol.anhydrous.*", "ethanol.spread.*"]}
      biodiesel:
        title: Biodiesel
        series: ["biodiesel.terminal.*", "biodiesel.ex-mill.*"]
        chart: [biodiesel.terminal.paulinia, biodiesel.terminal.araucaria, biodiesel.terminal.senador-canedo]
      feedstocks:
        title: [Feedstocks, Matérias-primas]
        series: ["tallow.*", soybean-oil.paranagua, soybean-oil.sao-paulo, "methanol.*", "glycerine.*"]
      imports: {title: [Diesel and gasoline, Diesel e gasolina], series: ["diesel.*", "gasoline.cargo.*"]}
      us:
        title: [US ethanol, Etanol nos EUA]
        subject: [US ethanol in reais, Etanol dos EUA em reais]
        series: ["ethanol.us-in-brl.*"]
      environmental:
        {title: [Environmental markets, Mercados ambientais], series: [cbio, "lcfs.california.ci-point.*", "rin.spread.*"]}
      posted: {title: [Posted prices, Preços de lista], series: ["posted.*"]}
      freight: {title: [Road freight, Frete rodoviário], series: ["freight.road.*"]}

x-tallow: &tallow [beef tallow, sebo bovino, tallow, sebo, bovine]
x-soybean-oil: &soybean-oil [anec-81, degummed, degomado, crude degummed, bruto degomado, soybean oil, óleo de soja]
x-s10: &s10 [s10, ANP, ULSD, 10 ppm, diesel, diesel A]
x-with-icms: &with-icms {icms: included, icms_rate: tax.icms.feedstocks, pis_cofins: none}

products:
  biodiesel:
    unit: BRL/m3
    volume_unit: m3
    needs_basis: true
    density: 0.880
    specifications: [ANP, B100, biodiesel]
    other_specifications: [EN 14214, HVO, renewable diesel, UCOME]
    taxes: {icms: included, pis_cofins: included}
  tallow:
    unit: BRL/t
    volume_unit: t
    needs_basis: true
    aliases: [beef tallow, sebo, sebo bovino]
    specifications: *tallow
    other_specifications: [UCO, used cooking oil, poultry fat, gordura de frango, pork fat, gordura suína, yellow grease]
  tallow-export: {unit: USD/t, volume_unit: t, aliases: [sebo exportação], specifications: *tallow}
  soybean-oil:
    unit: BRL/t
    volume_unit: t
    aliases: [óleo de soja]
    specifications: *soybean-oil
    other_specifications: [refined, refinado, RBD]
    taxes: *with-icms
  soybean-oil-export: {unit: USD/t, volume_unit: t, aliases: [óleo de soja exportação], specifications: *soybean-oil}
  methanol: {unit: USD/t, volume_unit: t, aliases: [metanol], specifications: [impca, astm-d1152, D1152], other_specifications: [crude, bruto]}
  diesel-cargo: {unit: USc/gal, volume_unit: m3, aliases: [carga de diesel], density: 0.840, specifications: *s10}
  gasoline-cargo:
    unit: USc/gal
    volume_unit: m3
    aliases: [carga de gasolina]
    density: 0.742
    specifications: [gasoline-a, ANP, gasolina A, A, unblended, gasoline, gasolina]
    other_specifications: [gasoline C, gasolina C, C, E27, E30, RBOB, Eurobob, premium, naphtha, nafta]
  diesel-s10:
    unit: BRL/m3
    volume_unit: m3
    aliases: [s10]
    density: 0.840
    specifications: *s10
    other_specifications: [S500, S50, S1800, 500 ppm, diesel B, B, marine, marítimo, MGO, ULSD 62]

inputs:
  nymex.ulsd: {title: [Nymex ULSD settlement, Ajuste do ULSD na Nymex], unit: USc/gal, by_period: true}
  nymex.rbob: {title: [Nymex RBOB settlement, Ajuste da RBOB na Nymex], unit: USc/gal, by_period: true}
  cbio.traded-low: {title: [Lowest CBIO trade on B3, Menor negócio de CBIO na B3], unit: BRL/CBIO, feed: cbio, jump: [4, 8]}
  cbio.traded-high: {title: [Highest CBIO trade on B3, Maior negócio de CBIO na B3], unit: BRL/CBIO, feed: cbio, jump: [4, 8]}
  cbio.traded-mean:
    {title: [Weighted mean of CBIO trades on B3, Média ponderada dos negócios de CBIO na B3], unit: BRL/CBIO, feed: cbio, jump: [4, 8]}
  glycerine.$id:
    each:
      - {id: fob-brazil, title: [Crude glycerine fob Brazil, Glicerina bruta fob Brasil]}
      - {id: cfr-china, title: [Crude glycerine cfr China, Glicerina bruta cfr China]}
    title: $title
    unit: USD/t
    frequency: weekly
    republish: {report: motor-fuels, stage: weekly, schedule: weekly}
  diesel.ulsd.del-$port:
    each: [{port: itaqui, name: Itaqui}, {port: suape, name: Suape}, {port: santos, name: Santos}, {port: paranagua, name: Paranaguá}]
    title: [US Gulf ULSD del $name, ULSD do Golfo em $name]
    unit: USc/gal
    republish: {report: motor-fuels, also: [cents-to-brl-per-m3]}

x-weekly: &weekly {report: motor-fuels, stage: weekly, schedule: weekly}
x-biodiesel: &biodiesel {report: motor-fuels, product: biodiesel, min_volume: 40, vwa_volume: 120, timing: [0, 20]}
x-biodiesel-regions: &biodiesel-regions
  - {id: sorriso-nova-mutum, name: Sorriso-Nova Mutum, origins: [sorriso-nova-mutum]}
  - {id: cuiaba-rondonopolis, name: Cuiabá-Rondonópolis, origins: [cuiaba-rondonopolis, rondonopolis]}
  - {id: norte-de-goias-tocantins, name: Norte de Goiás-Tocantins, origins: [norte-de-goias-tocantins, "state:TO"]}
  - {id: sul-de-goias, name: Sul de Goiás, origins: [sul-de-goias]}
  - {id: rio-grande-do-sul, name: Rio Grande do Sul, origins: ["state:RS"]}
  - {id: parana-santa-catarina, name: Paraná-Santa Catarina, origins: ["state:PR", "state:SC"]}
  - {id: bahia, name: Bahia, origins: ["state:BA"]}
x-ex-mill-biodiesel: &ex-mill-biodiesel
  {<<: *biodiesel, each: *biodiesel-regions, takes_term: true, takes: [{basis: [ex-mill], origins: $origins}]}
x-to-terminal: &to-terminal {basis: [ex-mill], destinations: [$id]}
x-terminals: &terminals {among: [paulinia, araucaria, senador-canedo], group: biodiesel, count: 2}
x-delivered: &delivered [dap, delivered, cif, rail, truck, in-tank, ex-tank, terminal]
# A coastal state stands for its ports. An inland or unlisted town does not.
x-north: &north
  [north-northeast, manaus, itacoatiara, belem, vila-do-conde, sao-luis, fortaleza, pecem, cabedelo, suape, grande-recife,
   maceio, grande-salvador, aratu, sao-francisco-do-conde, amazonas, para, amapa, maranhao, ceara, rio-grande-do-norte,
   paraiba, pernambuco, alagoas, sergipe, bahia]
x-south: &south
  [south-southeast, vitoria, duque-de-caxias, sao-sebastiao, santos-cubatao, paranagua, sao-francisco-do-sul, itajai,
   rio-grande, espirito-santo, rio-de-janeiro, sao-paulo, parana, santa-catarina, rio-grande-do-sul]
x-trucks: &trucks
  - {id: santos, place: santos-cubatao, name: Santos}
  - {id: paranagua, place: paranagua, name: Paranaguá}
  - {id: sao-luis, place: sao-luis, name: São Luís}

markets:
  biodiesel.terminal.$id:
    <<: *biodiesel
    each: [{id: paulinia, name: Paulínia}, {id: araucaria, name: Araucária}, {id: senador-canedo, name: Senador Canedo}]
    title: [Biodiesel at $name, Biodiesel em $name]
    periods: cfpp
    period_is: standard
    takes:
      - {basis: *delivered, places: [$id]}
      - <<: *to-terminal
        origins: [sorriso-nova-mutum, cuiaba-rondonopolis, norte-de-goias-tocantins, sul-de-goias, rio-grande-do-sul,
                  parana-santa-catarina, bahia, sao-paulo]
        nearest: *terminals
        plus: ["{freight.road.biodiesel.<origin>.$id vwa}"]
  biodiesel.ex-mill.$id:
    <<: [*weekly, *ex-mill-biodiesel]
    title: [Biodiesel ex-mill $name, Biodiesel na usina $name]
    periods: cfpp
    period_is: standard
  biodiesel.ex-mill.$id.monthly:
    <<: *ex-mill-biodiesel
    title: ["Biodiesel ex-mill $name, month", "Biodiesel na usina $name, mês"]
    schedule: month-end
    periods: this-month

  tallow.cif-sao-paulo:
    <<: *weekly
    title: [Beef tallow cif São Paulo, Sebo bovino cif São Paulo]
    product: tallow
    takes: [{basis: *delivered, places: ["state:SP"]}]
    taxes: *with-icms
    min_volume: 300
    timing: [0, 30]
    limits: {ffa: [0, 3.5], moisture: [0, 1]}
  tallow.fob-mato-grosso:
    <<: *weekly
    title: [Beef tallow fob Mato Grosso, Sebo bovino fob Mato Grosso]
    product: tallow
    takes: [{basis: [fob], places: ["state:MT"]}]
    min_volume: 300
    timing: [0, 30]
    limits: {ffa: [3.5, 5], moisture: [0, 1]}
  tallow.fob-waterborne:
    <<: *weekly
    title: [Beef tallow fob Santos and Paranaguá, Sebo bovino fob Santos e Paranaguá]
    product: tallow-export
    takes: [{basis: [fob], places: [santos-cubatao, paranagua, none]}]
    min_volume: 3500
    timing: [15, 60]
    limits: {ffa: [4, 10], moisture: [0, 2]}
  soybean-oil.paranagua:
    <<: *weekly
    title: [Soybean oil fob Paranaguá, Óleo de soja fob Paranaguá]
    product: soybean-oil-export
    takes: [{basis: [fob], places: [paranagua, none]}]
    min_volume: 5000
    timing: [5, 30]
  soybean-oil.sao-paulo:
    <<: *weekly
    title: [Soybean oil cif São Paulo, Óleo de soja cif São Paulo]
    product: soybean-oil
    takes: [{basis: *delivered, places: ["state:SP"]}]
    min_volume: 200
    timing: [0, 30]
  methanol.cif-brazil:
    <<: *weekly
    title: [Methanol cif Brazil, Metanol cif Brasil]
    product: methanol
    takes: &cif-brazil
      - {basis: [cif], places: [brazil, none]}
      - {basis: [cif], places: *north}
      - {basis: [cif], places: *south}
    min_volume: 1000
    timing: [20, 30]

  $id.differential:
    <<: *weekly
    each:
      - {id: diesel.cargo.russian.north-northeast, product: diesel-cargo, future: ulsd, to: *north, cargo: combination, only: [russia], never: [],
         title: [Russian diesel north/northeast, Diesel russo norte/nordeste]}
      - {id: diesel.cargo.russian.south-southeast, product: diesel-cargo, future: ulsd, to: *south, cargo: single, only: [russia], never: [],
         title: [Russian diesel south/southeast, Diesel russo sul/sudeste]}
      - {id: diesel.cargo.non-russian.north-northeast, product: diesel-cargo, future: ulsd, to: *north, cargo: combination, only: [], never: [russia, brazil, none],
         title: [Non-Russian diesel north/northeast, Diesel não russo norte/nordeste]}
      - {id: diesel.cargo.non-russian.south-southeast, product: diesel-cargo, future: ulsd, to: *south, cargo: single, only: [], never: [russia, brazil, none],
         title: [Non-Russian diesel south/southeast, Diesel não russo sul/sudeste]}
      - {id: gasoline.cargo.north-northeast, product: gasoline-cargo, future: rbob, to: *north, cargo: combination, only: [], never: [brazil],
         title: [Gasoline north/northeast, Gasolina norte/nordeste]}
      - {id: gasoline.cargo.south-southeast, product: gasoline-cargo, future: rbob, to: *south, cargo: single, only: [], never: [brazil],
         title: [Gasoline south/southeast, Gasolina sul/sudeste]}
    title: $title
    product: $product
    takes: [{basis: [dap, delivered, cif, in-tank], origins: $only, not_origins: $never, destinations: $to}]
    min_volume: 30000  # about the smallest full MR1 cargo
    max_volume: 60000
    cargo: $cargo
    parcels: [diesel-cargo, gasoline-cargo]
    timing: [15, 45]
    continuous: true
    limits: {ports: [1, 2]}
    differential: true
    base: "{nymex.$future @}"
    outright_from: 50
    periods: nymex-two-months
    period_is: basis
    outlier_distance: 15
  # The rest of these markets' terms are in biofuels.yaml.
  ethanol.waterborne.$grade.cif-brazil:
    each: [{grade: anhydrous}, {grade: hydrous}]
    takes: *cif-brazil
  diesel.fca.$id.differential:
    each: *trucks
    title: [S10 fca $name differential, Diferencial do S10 fca $name]
    report: motor-fuels
    product: diesel-s10
    takes: [{basis: [fca], places: [$place]}]
    min_volume: 90
    timing: [0, 7]
    differential: true
    outright_from: 1500
    outlier_distance: 300

formulas:
  cbio:
    title: CBIO
    report: motor-fuels
    unit: BRL/CBIO
    also: [usd-per-cbio]
    fields: {low: "{cbio.traded-low}", high: "{cbio.traded-high}", vwa: "{cbio.traded-mean}"}
  ethanol.us-in-brl.$id:
    each:
      - {id: chicago, title: Chicago (Argo), price: ethanol.us.argo.prompt, month: ""}
      - {id: los-angeles, title: Los Angeles, price: ethanol.us.los-angeles, month: ""}
      - {id: houston, title: Houston, price: ethanol.us.gulf-coast, month: ""}
      - {id: new-york, title: [New York Harbor, Porto de Nova York], price: ethanol.us.new-york, month: " @new-york-ethanol"}
    title: $title
    report: motor-fuels
    unit: BRL/m3
    decimals: 3
    fields:
      low: "{$price low$month} / {100 USc/USD} * {gallons-per-m3} * {fx.usd-brl}"
      high: "{$price high$month} / {100 USc/USD} * {gallons-per-m3} * {fx.usd-brl}"
  lcfs.california.ci-point.per-m3:
    title: [California LCFS per carbon intensity point, LCFS da Califórnia por ponto de intensidade]
    report: motor-fuels
    unit: USD/m3
    formula: "{lcfs.california.ci-point} / {100 USc/USD} * {gallons-per-m3}"
  rin.spread.d5-d6:
    title: [D5/D6 RIN spread, Spread de RINs D5/D6]
    report: motor-fuels
    unit: USD/m3
    periods: this-year
    formula: >-
      (({rin.d5 low @} + {rin.d5 high @}) / 2 - ({rin.d6 low @} + {rin.d6 high @}) / 2)
      * {1 RIN/gal} / {100 USc/USD} * {gallons-per-m3}
