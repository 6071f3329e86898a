x-other-grades: &other-grades
  [industrial, neutral, neutro, ena, ren, b grade, grade b, korea b grade, korea b, grau b, outros fins, beverage,
   pharmaceutical, en 15376]

products:
  hydrous:
    unit: BRL/m3
    volume_unit: m3
    needs_basis: true
    aliases: [hidratado, etanol hidratado, hydrous ethanol]
    density: 0.809
    specifications: &hydrous [hydrous, ANP, EHC, hidratado, fuel, combustível, carburante, ethanol, etanol]
    other_specifications: *other-grades
    taxes:
      {icms: included, icms_rate: tax.icms.sao-paulo, icms_state: SP, pis_cofins: included,
       pis_cofins_rate: tax.pis-cofins.hydrous}
  anhydrous:
    unit: BRL/m3
    volume_unit: m3
    needs_basis: true
    aliases: [anidro, etanol anidro, anhydrous ethanol]
    density: 0.791
    specifications: &anhydrous [anhydrous, ANP, ASTM D4806, D4806, EAC, anidro, fuel, combustível, carburante, ethanol, etanol]
    taxes: &anhydrous-taxes {icms: none, pis_cofins: included, pis_cofins_rate: tax.pis-cofins.anhydrous}
  anhydrous-term: {unit: pct, volume_unit: m3, aliases: [anidro contrato], specifications: *anhydrous, taxes: {icms: none, pis_cofins: none}}
  hydrous-waterborne: {unit: USD/m3, volume_unit: m3, density: 0.809, specifications: *hydrous}
  anhydrous-waterborne: {unit: USD/m3, volume_unit: m3, density: 0.791, specifications: *anhydrous}

x-spot: &spot
  {report: motor-fuels, min_volume: 90, vwa_volume: 270, timing: [0, 20], also: [usd-per-m3]}
x-ex-mill: &ex-mill [ex-mill, ex-tank]
x-delivered: &delivered [dap, delivered, cif, rail, truck, in-tank, ex-tank, terminal]
x-in-state: &in-state [none, "state:SP"]
x-to-ribeirao: &to-ribeirao
  basis: *ex-mill
  plus: ["{freight.road.fuels.<origin>.paulinia vwa}"]
  minus: ["{freight.road.fuels.ribeirao-preto.paulinia vwa}"]
x-ribeirao: &ribeirao {basis: *ex-mill, origins: [ribeirao-preto], destinations: *in-state}
x-by-road: &by-road
  <<: *to-ribeirao
  origins: [aracatuba, presidente-prudente, ourinhos, jau-bauru, sao-jose-do-rio-preto]
  destinations: *in-state
x-by-differential: &by-differential
  basis: *ex-mill
  origins: [pirassununga, piracicaba]
  outright_from: 500
  destinations: *in-state
  minus: ["{ethanol.<product>.<origin>.differential vwa BRL/m3 before}"]
x-other-states: &other-states
  <<: *to-ribeirao
  origins: [triangulo-mineiro, quirinopolis-senador-canedo, dourados-rio-brilhante]
  destinations: ["state:SP"]
x-minas: &minas
  [divinopolis, patos-unai, passos, frutal-araxa, ituiutaba, minas-oeste, teofilo-otoni, ponte-nova,
   quirinopolis-senador-canedo]
x-northeast-taxes: &northeast-taxes {icms: excluded, pis_cofins: included, pis_cofins_rate: tax.pis-cofins.hydrous}
x-hubs: &hubs
  - {product: hydrous, hub: pirassununga, title: [Hydrous Pirassununga, Hidratado Pirassununga],
     gap: [Hydrous Pirassununga differential, Diferencial do hidratado Pirassununga], base: hydrous.ribeirao-preto}
  - {product: hydrous, hub: piracicaba, title: [Hydrous Piracicaba, Hidratado Piracicaba],
     gap: [Hydrous Piracicaba differential, Diferencial do hidratado Piracicaba], base: hydrous.ribeirao-preto}
  # The anhydrous price on a Ribeirão Preto basis is the Center-South one.
  - {product: anhydrous, hub: pirassununga, title: [Anhydrous Pirassununga, Anidro Pirassununga],
     gap: [Anhydrous Pirassununga differential, Diferencial do anidro Pirassununga], base: anhydrous.center-south}
  - {product: anhydrous, hub: piracicaba, title: [Anhydrous Piracicaba, Anidro Piracicaba],
     gap: [Anhydrous Piracicaba differential, Diferencial do anidro Piracicaba], base: anhydrous.center-south}
x-hub: &hub
  <<: *spot
  each: *hubs
  product: $product
  stage: weekly
  schedule: weekly
  takes: [{basis: [ex-mill], origins: [$hub], destinations: *in-state}]
  base: "{ethanol.$base vwa BRL/m3 covering}"
  outright_from: 500

markets:
  ethanol.hydrous.ribeirao-preto:
    {<<: *spot, title: [Hydrous Ribeirão Preto, Hidratado Ribeirão Preto], product: hydrous, takes: [*ribeirao]}
  ethanol.hydrous.sao-paulo:
    <<: *spot
    title: [Hydrous São Paulo, Hidratado São Paulo]
    product: hydrous
    takes: [*ribeirao, *by-road, *by-differential]
  ethanol.hydrous.paulinia:
    <<: *spot
    title: [Hydrous dap Paulínia, Hidratado posto Paulínia]
    product: hydrous
    takes:
      - {basis: *delivered, places: [paulinia]}
      - basis: [dap, delivered, cif, rail, truck, in-tank, terminal]
        places: [grande-sao-paulo, sao-paulo]
        minus: ["{freight.road.fuels.paulinia.grande-sao-paulo vwa}"]
  ethanol.hydrous.paulinia.implied:
    <<: *spot
    title: ["Hydrous Paulínia, implied from ex-mill", "Hidratado Paulínia, implícito da usina"]
    product: hydrous
    takes:
      - basis: *ex-mill
        origins: [ribeirao-preto, aracatuba, presidente-prudente, ourinhos, jau-bauru, sao-jose-do-rio-preto]
        destinations: *in-state
        plus: ["{freight.road.fuels.<origin>.paulinia vwa}"]
      - {<<: *by-differential, plus: ["{freight.road.fuels.ribeirao-preto.paulinia vwa}"]}
  ethanol.$product.center-south:
    <<: *spot
    each:
      - {product: hydrous, title: [Hydrous Center-South, Hidratado Centro-Sul]}
      - {product: anhydrous, title: [Anhydrous Center-South, Anidro Centro-Sul]}
    title: $title
    product: $product
    stage: weekly
    schedule: weekly
    takes: [*ribeirao, *by-road, *by-differential, *other-states]
  ethanol.hydrous.$terminal:
    <<: *spot
    each: [{terminal: betim, name: Betim}, {terminal: uberaba, name: Uberaba}]
    title: [Hydrous dap $name, Hidratado posto $name]
    product: hydrous
    stage: weekly
    schedule: weekly
    taxes: {icms: included, pis_cofins: included}
    takes:
      - {basis: *delivered, places: [$terminal]}
      - {basis: *ex-mill, origins: [ribeirao-preto], destinations: [$terminal], plus: &to-terminal ["{freight.road.fuels.<origin>.$terminal vwa}"]}
      - {basis: *ex-mill, origins: *minas, destinations: [$terminal], nearest: {among: [betim, uberaba], group: fuels}, plus: *to-terminal}
  ethanol.$product.$hub: {<<: *hub, title: $title}
  ethanol.$product.$hub.differential: {<<: *hub, title: $gap, differential: true, outlier_distance: 150}
  ethanol.$product.$port:
    <<: *spot
    each:
      - {product: hydrous, taxes: *northeast-taxes, port: suape, schedule: weekly, title: [Hydrous dap Suape, Hidratado posto Suape],
         states: &suape ["state:PE", "state:AL", "state:PB", "state:GO", "state:MG", "state:SP"]}
      - {product: hydrous, taxes: *northeast-taxes, port: sao-francisco-do-conde, schedule: weekly,
         title: [Hydrous dap São Francisco do Conde, Hidratado posto São Francisco do Conde],
         states: &conde ["state:AL", "state:PE", "state:MG", "state:GO", "state:SP"]}
      - {product: hydrous, taxes: *northeast-taxes, port: fortaleza, schedule: weekly, title: [Hydrous dap Fortaleza, Hidratado posto Fortaleza],
         states: &fortaleza ["state:PE", "state:PB", "state:GO", "state:RN"]}
      - {product: anhydrous, taxes: *anhydrous-taxes, port: suape, schedule: weekly, title: [Anhydrous dap Suape, Anidro posto Suape], states: *suape}
      - {product: anhydrous, taxes: *anhydrous-taxes, port: sao-francisco-do-conde, schedule: fortnightly,
         title: [Anhydrous dap São Francisco do Conde, Anidro posto São Francisco do Conde], states: *conde}
      - {product: anhydrous, taxes: *anhydrous-taxes, port: fortaleza, schedule: fortnightly, title: [Anhydrous dap Fortaleza, Anidro posto Fortaleza],
         states: *fortaleza}
    title: $title
    product: $product
    stage: weekly
    schedule: $schedule
    taxes: $taxes
    takes:
      - {basis: *delivered, places: [$port]}
      - {basis: *ex-mill, origins: [bahia-norte, bahia-sul], destinations: [$port], plus: ["{freight.road.fuels.<origin>.$port vwa}"]}
      - basis: *ex-mill
        origins: $states
        not_origins: [paulinia, betim, uberaba, suape]  # a tank there is that market's own
        destinations: [$port]
        plus: ["{freight.road.fuels.<state>.$port vwa}"]
  ethanol.anhydrous.term.differential:
    title: [Anhydrous term contract premium, Prêmio do anidro em contrato]
    report: motor-fuels
    stage: weekly
    schedule: weekly
    product: anhydrous-term
    takes: [{origins: [none, "state:SP", "state:MG", "state:GO", "state:MS", "state:PR"]}]
    takes_term: true
    cumulative: true
    signed_ahead_months: 3
    large_volume: 500000
    differential: true
    outlier_distance: 5
    periods: crop-year
    period_is: delivery

formulas:
  ethanol.hydrous.center-south.ex-tax:
    title: [Hydrous Center-South ex-tax, Hidratado Centro-Sul sem impostos]
    report: motor-fuels
    stage: weekly
    schedule: weekly
    unit: BRL/m3
    formula: "{ethanol.hydrous.center-south vwa BRL/m3} * (1 - {tax.icms.sao-paulo} / {100 pct}) - {tax.pis-cofins.hydrous}"
  ethanol.spread.anhydrous-hydrous:
    title: [Anhydrous-hydrous spread, Spread anidro-hidratado]
    report: motor-fuels
    stage: weekly
    schedule: weekly
    unit: pct
    formula: >-
      ({ethanol.anhydrous.center-south vwa BRL/m3} - {ethanol.hydrous.center-south vwa BRL/m3})
      / {ethanol.hydrous.center-south vwa BRL/m3} * {100 pct}
  ethanol.anhydrous.term:
    title: [Anhydrous term contract, Anidro em contrato]
    report: motor-fuels
    stage: weekly
    schedule: weekly
    unit: BRL/m3
    also: [usd-per-m3]
    periods: crop-year
    fields:
      low: "{ethanol.hydrous.center-south.ex-tax} * (1 + {ethanol.anhydrous.term.differential low @} / {100 pct})"
      high: "{ethanol.hydrous.center-south.ex-tax} * (1 + {ethanol.anhydrous.term.differential high @} / {100 pct})"
