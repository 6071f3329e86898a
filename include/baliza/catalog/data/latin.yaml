reports:
  latin:
    title: [Latin markets, Mercados latino-americanos]
    schedule: us-daily
    zone: America/Chicago
    due: "17:00:00"
    stages: [benchmarks, parity]
    sources: [fred, eia]
    editions: {weekly: us-weekly}
    listings: true
    sections:
      mexico:
        title: [Mexican crudes, Petróleos mexicanos]
        subject: [Crude, Petróleo]
        series: ["crude.maya*", "crude.olmeca*", "crude.isthmus*"]
        chart: [crude.maya, crude.isthmus, crude.olmeca]
      crude: {title: [Other crudes, Outros petróleos], subject: [Crude, Petróleo], series: ["crude.*"]}
      parity:
        title: [Import and export parity, Paridade de importação e exportação]
        subject: [Parity, Paridade]
        series: ["parity.*"]
      products: {title: [Products, Derivados], series: [gasoil.usgc, gasoil.west-med, "lpg.mont-belvieu.*"]}
      freight: {title: [Tanker freight, Frete de petroleiros], series: ["freight.clean.*", "freight.dirty.*"]}

constants:
  # Densities that convert freight and prices between mass and volume. All but naphtha and MTBE are EPE's.
  parity.gasoil.density: {unit: t/m3, values: {1900-01-01: 0.840}}
  parity.gasoline.density: {unit: t/m3, values: {1900-01-01: 0.742}}
  parity.fuel-oil.density: {unit: t/m3, values: {1900-01-01: 1.000}}
  parity.naphtha.density: {unit: t/m3, values: {1900-01-01: 0.702}, note: A typical value; not checked against a source}
  parity.mtbe.density: {unit: t/m3, values: {1900-01-01: 0.740}, note: A typical value; not checked against a source}
  $product.cents-per-gallon:
    each: [{product: gasoil}, {product: gasoline}, {product: naphtha}, {product: mtbe}]
    unit: USc*t/gal*USD
    formula: "{100 USc/USD} * {parity.$product.density} / {gallons-per-m3}"
    note: US cents a gallon for each dollar a tonne
  fuel-oil.t-per-barrel: {unit: t/bbl, formula: "{parity.fuel-oil.density} * {gallons-per-barrel} / {gallons-per-m3}"}
  duty.gasoil: {unit: USc/gal, values: {1900-01-01: 0.25}}
  duty.gasoline: {unit: USc/gal, values: {1900-01-01: 1.25}}
  duty.fuel-oil: {unit: USD/bbl, values: {1900-01-01: 0.125}}
  duty.mtbe: {unit: pct, values: {1900-01-01: 5.6}}
  quality.los-angeles-bunker: {unit: USD/bbl, values: {1900-01-01: 0.156}}

x-benchmark: &benchmark {report: latin, stage: benchmarks}
x-crudes: &crudes
  - {crude: lls-st-james, name: LLS St James, pt: LLS St James}
  - {crude: wts-midland, name: WTS Midland, pt: WTS Midland}
  - {crude: mars, name: Mars, pt: Mars}
  - {crude: ans, name: ANS, pt: ANS}
  - {crude: oriente-fob, name: Oriente fob, pt: Oriente fob}
  - {crude: oriente-us-west-coast, name: Oriente del USWC, pt: Oriente entregue na costa oeste dos EUA}
  - {crude: napo, name: Napo, pt: Napo}
  - {crude: vasconia, name: Vasconia, pt: Vasconia}
  - {crude: castilla, name: Castilla, pt: Castilla}
  - {crude: cano-limon, name: Caño Limón, pt: Caño Limón}
  - {crude: escalante, name: Escalante, pt: Escalante}
  - {crude: medanito, name: Medanito, pt: Medanito}
  - {crude: marlim, name: Marlim, pt: Marlim}
  - {crude: mesa, name: Mesa, pt: Mesa}
  - {crude: santa-barbara, name: Santa Barbara, pt: Santa Barbara}
  - {crude: loreto, name: Loreto, pt: Loreto}

inputs:
  crude.wti-cushing: {title: WTI Cushing, unit: USD/bbl, stand_in: {eia: RWTC}, republish: *benchmark}
  crude.$crude: {each: *crudes, title: [$name, $pt], unit: USD/bbl, republish: *benchmark}
  crude.wti-houston: {title: WTI Houston, unit: USD/bbl}
  crude.ice-brent: {title: [ICE Brent front month, Brent ICE primeiro vencimento], unit: USD/bbl}
  crude.maya.k-factor: {title: [Maya K factor, Fator K do Maya], unit: USD/bbl, frequency: monthly, own_month_only: true}
  crude.$crude.k-factor:
    each: [{crude: olmeca, name: Olmeca}, {crude: isthmus, name: Isthmus}]
    title: [$name K factor, Fator K do $name]
    unit: USD/bbl
    frequency: monthly
    own_month_only: true
    default: 0
    default_is_partial:
      - Pemex sets a K factor for each month, and this month's is not loaded, so the price leaves it out.
      - A Pemex fixa um fator K para cada mês, e o deste mês não foi carregado; por isso, o preço não o inclui.
  lpg.mont-belvieu.propane:
    title: [Mont Belvieu propane, Propano Mont Belvieu]
    unit: USc/gal
    stand_in: {fred: DPROPANEMBTX, eia: EER_EPLLPA_PF4_Y44MB_DPG, times: 100}
    republish: *benchmark
  lpg.mont-belvieu.butane: {title: [Mont Belvieu normal butane, Butano Mont Belvieu], unit: USc/gal, republish: *benchmark}
  gasoil.usgc:
    title: [No 2 heating oil fob US Gulf coast, Diesel nº 2 fob Golfo dos EUA]
    unit: USc/gal
    stand_in: {fred: DDFUELUSGULF, eia: EER_EPD2DXL0_PF4_RGC_DPG, times: 100}
    republish: *benchmark
  gasoil.west-med:
    {title: [French heating oil fob west Med, Óleo de aquecimento fob Mediterrâneo], unit: USD/t, republish: *benchmark}
  gasoil.nyh:
    {title: [No 2 del New York Harbor, Diesel nº 2 entregue em Nova York], unit: USc/gal, stand_in: {fred: DDFUELNYH, eia: EER_EPD2DXL0_PF4_Y35NY_DPG, times: 100}}
  gasoline.usgc:
    {title: [87 conventional fob US Gulf coast, Gasolina 87 convencional fob Golfo dos EUA], unit: USc/gal, stand_in: {fred: DGASUSGULF, eia: EER_EPMRU_PF4_RGC_DPG, times: 100}}
  gasoline.nyh:
    {title: [87 reformulated del New York Harbor, Gasolina 87 reformulada entregue em Nova York], unit: USc/gal, stand_in: {fred: DGASNYH, eia: EER_EPMRU_PF4_Y35NY_DPG, times: 100}}
  gasoil.singapore.quality: {title: [Quality adjustment added to Singapore gasoil, Ajuste de qualidade somado ao gasóleo de Singapura], unit: USc/gal, frequency: parameter}
  $id:
    each:
      - {id: gasoil.ventspils, unit: USD/t, title: [Russian gasoil fob Ventspils, Gasóleo russo fob Ventspils]}
      - {id: gasoil.singapore, unit: USD/bbl, title: [Low pour gasoil fob Singapore, Gasóleo de baixo ponto de fluidez fob Singapura]}
      - {id: gasoline.rotterdam, unit: USD/t, title: [Regular unleaded fob Rotterdam, Gasolina comum fob Roterdã]}
      - {id: fuel-oil.usgc-3pc, unit: USD/bbl, title: [3% fuel oil fob US Gulf coast, Óleo combustível 3% fob Golfo dos EUA]}
      - {id: fuel-oil.nyh-1pc, unit: USD/bbl, title: [1% fuel oil del New York Harbor, Óleo combustível 1% entregue em Nova York]}
      - {id: fuel-oil.nyh-3pc, unit: USD/bbl, title: [3% fuel oil del New York Harbor, Óleo combustível 3% entregue em Nova York]}
      - {id: fuel-oil.nyh-sulphur.differential, unit: USD/bbl, title: ["Differential of 1% to 2.2% fuel oil, New York Harbor", "Diferencial do óleo combustível 1% sobre o 2,2% em Nova York"]}
      - {id: fuel-oil.west-med-1pc, unit: USD/t, title: [1% fuel oil cif west Med, Óleo combustível 1% cif Mediterrâneo Ocidental]}
      - {id: fuel-oil.los-angeles-380, unit: USD/t, title: [380 cst bunker fuel Los Angeles, Bunker 380 cst em Los Angeles]}
      - {id: fuel-oil.rotterdam-3.5pc, unit: USD/t, title: [3.5% fuel oil cif Rotterdam, "Óleo combustível 3,5% cif Roterdã"]}
      - {id: fuel-oil.singapore-380, unit: USD/t, title: [380 cst fuel oil fob Singapore, Óleo combustível 380 cst fob Singapura]}
      - {id: naphtha.arab-gulf, unit: USD/t, title: [Naphtha fob Arab Gulf, Nafta fob Golfo Pérsico]}
      - {id: naphtha.west-med, unit: USD/t, title: [Paraffinic naphtha fob west Med, Nafta parafínica fob Mediterrâneo Ocidental]}
      - {id: naphtha.usgc, unit: USc/gal, title: [Paraffinic naphtha barges del US Gulf coast, Nafta parafínica em barcaças no Golfo dos EUA]}
      - {id: naphtha.usgc-40na.differential, unit: USc/gal, title: [Discount of 40 N+A naphtha to Gulf coast gasoline, Desconto da nafta 40 N+A sobre a gasolina do Golfo]}
      - {id: mtbe.nyh, unit: USc/gal, title: ["MTBE fob New York Harbor barges, inside duty", "MTBE fob Nova York em barcaças, nacionalizado"]}
      - {id: mtbe.usgc, unit: USc/gal, title: [MTBE fob US Gulf coast, MTBE fob Golfo dos EUA]}
    title: $title
    unit: $unit
  freight.$route:
    each:
      - {route: clean.usgc-peru.30kt, title: [US Gulf - Peru 30 kt, Frete Golfo dos EUA - Peru 30 kt]}
      - {route: clean.usgc-brazil.30kt, title: [US Gulf - Brazil 30 kt, Frete Golfo dos EUA - Brasil 30 kt]}
      - {route: clean.usgc-argentina.30kt, title: [US Gulf - Argentina 30 kt, Frete Golfo dos EUA - Argentina 30 kt]}
      - {route: clean.usgc-mexico.30kt, title: [US Gulf - Mexico 30 kt, Frete Golfo dos EUA - México 30 kt]}
      - {route: clean.west-med-brazil.45kt, title: [West Med - Brazil 45 kt, Frete Mediterrâneo Ocidental - Brasil 45 kt]}
      - {route: clean.west-med-argentina.45kt, title: [West Med - Argentina 45 kt, Frete Mediterrâneo Ocidental - Argentina 45 kt]}
      - {route: clean.ventspils-brazil.60kt, title: [Ventspils - Brazil 60 kt, Frete Ventspils - Brasil 60 kt]}
      - {route: clean.singapore-brazil.45kt, title: [Singapore - Brazil 45 kt, Frete Singapura - Brasil 45 kt]}
      - {route: clean.singapore-argentina.45kt, title: [Singapore - Argentina 45 kt, Frete Singapura - Argentina 45 kt]}
      - {route: clean.rotterdam-mexico.60kt, title: [Rotterdam - Mexico 60 kt, Frete Roterdã - México 60 kt]}
      - {route: clean.arab-gulf-brazil.70kt, title: [Arab Gulf - Brazil 70 kt, Frete Golfo Pérsico - Brasil 70 kt]}
      - {route: clean.venezuela-nyh.30kt, title: [Venezuela - New York 30 kt, Frete Venezuela - Nova York 30 kt]}
      - {route: clean.venezuela-usgc.30kt, title: [Venezuela - US Gulf 30 kt, Frete Venezuela - Golfo dos EUA 30 kt]}
      - {route: dirty.caribbean-nyh.50kt, title: [Caribbean - New York 50 kt (dirty), Frete Caribe - Nova York 50 kt (escuros)]}
      - {route: dirty.caribbean-west-med.50kt, title: [Caribbean - West Med 50 kt (dirty), Frete Caribe - Mediterrâneo Ocidental 50 kt (escuros)]}
      - {route: dirty.colombia-nyh.50kt, title: [Colombia - New York 50 kt (dirty), Frete Colômbia - Nova York 50 kt (escuros)]}
      - {route: dirty.venezuela-nyh.50kt, title: [Venezuela - New York 50 kt (dirty), Frete Venezuela - Nova York 50 kt (escuros)]}
      - {route: dirty.venezuela-los-angeles.50kt, title: [Venezuela - Los Angeles 50 kt (dirty), Frete Venezuela - Los Angeles 50 kt (escuros)]}
      - {route: dirty.venezuela-rotterdam.70kt, title: [Venezuela - Rotterdam 70 kt (dirty), Frete Venezuela - Roterdã 70 kt (escuros)]}
      - {route: dirty.venezuela-singapore.70kt, title: [Venezuela - Singapore 70 kt (dirty), Frete Venezuela - Singapura 70 kt (escuros)]}
      - {route: dirty.usgc-mexico.50kt, title: [US Gulf - Mexico 50 kt (dirty), Frete Golfo dos EUA - México 50 kt (escuros)]}
    title: $title
    unit: USD/t
    frequency: weekly
    republish: {<<: *benchmark, schedule: us-weekly}

x-to-wti: &to-wti
  <<: *benchmark
  title: [$name to WTI, $name sobre o WTI]
  unit: USD/bbl
  formula: "{crude.$crude} - {crude.wti-cushing}"
x-parity: &parity {report: latin, stage: parity}
x-pemex-changed: &pemex-changed
  since: 2019-12-01
  why:
    - Pemex replaced this formula in December 2019, and its new one was not found.
    - A Pemex substituiu esta fórmula em dezembro de 2019, e a nova não foi encontrada.
x-sanctions: &sanctions
  since: 2019-01-28
  why:
    - US sanctions on PDVSA ended Venezuela's ordinary trade with the US in January 2019.
    - As sanções dos EUA à PDVSA encerraram o comércio regular da Venezuela com os EUA em janeiro de 2019.

formulas:
  crude.maya:
    <<: *benchmark
    title: Maya
    unit: USD/bbl
    formula: "0.65 * {crude.wti-houston} + 0.35 * {crude.ice-brent} + {crude.maya.k-factor}"
    formula_until:
      2019-11-30: >-
        0.4 * {crude.wts-midland} + 0.4 * {fuel-oil.usgc-3pc} + 0.1 * {crude.lls-st-james} + 0.1 * {crude.dated-brent}
        + {crude.maya.k-factor}
  crude.olmeca:
    <<: *benchmark
    title: Olmeca
    outdated: [*pemex-changed]
    unit: USD/bbl
    formula: "0.3333 * {crude.wts-midland} + 0.3333 * {crude.lls-st-james} + 0.3333 * {crude.dated-brent} + {crude.olmeca.k-factor}"
  crude.isthmus:
    <<: *benchmark
    title: Isthmus
    outdated: [*pemex-changed]
    unit: USD/bbl
    formula: "0.4 * {crude.wts-midland} + 0.4 * {crude.lls-st-james} + 0.2 * {crude.dated-brent} + {crude.isthmus.k-factor}"
  crude.${crude}.differential:
    <<: *to-wti
    each: [{crude: maya, name: Maya}, {crude: olmeca, name: Olmeca}, {crude: isthmus, name: Isthmus}]
  crude.$crude.differential: {<<: *to-wti, each: *crudes, title: [$name to WTI, $pt sobre o WTI]}

  parity.gasoil.peru:
    <<: *parity
    title: [Gasoil delivered Peru, Gasóleo entregue no Peru]
    unit: USc/gal
    routes: {us-gulf: "{gasoil.usgc} + {freight.clean.usgc-peru.30kt} * {gasoil.cents-per-gallon}"}
  parity.gasoil.brazil:
    <<: *parity
    title: [Gasoil delivered Brazil, Gasóleo entregue no Brasil]
    outdated:
      - since: 2023-02-05
        routes: [ventspils]
        why:
          - The EU's embargo on Russian oil products closed the route through Ventspils in February 2023.
          - O embargo da UE aos derivados russos fechou a rota por Ventspils em fevereiro de 2023.
    unit: USc/gal
    routes:
      us-gulf: "{gasoil.usgc} + {freight.clean.usgc-brazil.30kt} * {gasoil.cents-per-gallon}"
      west-med: "({gasoil.west-med} + {freight.clean.west-med-brazil.45kt}) * {gasoil.cents-per-gallon}"
      ventspils: "({gasoil.ventspils} + {freight.clean.ventspils-brazil.60kt}) * {gasoil.cents-per-gallon}"
      singapore: >-
        {gasoil.singapore} / {gallons-per-barrel} * {100 USc/USD}
        + {freight.clean.singapore-brazil.45kt} * {gasoil.cents-per-gallon} + {gasoil.singapore.quality}
  parity.gasoil.argentina:
    <<: *parity
    title: [Gasoil delivered Argentina, Gasóleo entregue na Argentina]
    unit: USc/gal
    routes:
      us-gulf: "{gasoil.usgc} + {freight.clean.usgc-argentina.30kt} * {gasoil.cents-per-gallon}"
      west-med: "({gasoil.west-med} + {freight.clean.west-med-argentina.45kt}) * {gasoil.cents-per-gallon}"
      singapore: >-
        {gasoil.singapore} / {gallons-per-barrel} * {100 USc/USD}
        + {freight.clean.singapore-argentina.45kt} * {gasoil.cents-per-gallon} + {gasoil.singapore.quality}
  parity.gasoil.venezuela:
    <<: *parity
    title: [Gasoil fob Venezuela, Gasóleo fob Venezuela]
    outdated: [*sanctions]
    unit: USc/gal
    best: highest
    routes: {new-york: "{gasoil.nyh} - {freight.clean.venezuela-nyh.30kt} * {gasoil.cents-per-gallon} - {duty.gasoil}"}
  parity.gasoline.mexico:
    <<: *parity
    title: [Gasoline delivered east coast Mexico, Gasolina entregue no leste do México]
    unit: USc/gal
    routes:
      rotterdam: "({gasoline.rotterdam} + {freight.clean.rotterdam-mexico.60kt}) * {gasoline.cents-per-gallon}"
      us-gulf: "{gasoline.usgc} + {freight.clean.usgc-mexico.30kt} * {gasoline.cents-per-gallon}"
  parity.gasoline.venezuela:
    <<: *parity
    title: [Gasoline fob Venezuela, Gasolina fob Venezuela]
    outdated: [*sanctions]
    unit: USc/gal
    best: highest
    routes: {new-york: "{gasoline.nyh} - {freight.clean.venezuela-nyh.30kt} * {gasoline.cents-per-gallon} - {duty.gasoline}"}
  parity.fuel-oil.caribbean:
    <<: *parity
    title: [1% fuel oil fob Caribbean, Óleo combustível 1% fob Caribe]
    unit: USD/bbl
    best: highest
    routes:
      new-york: "{fuel-oil.nyh-1pc} - {freight.dirty.caribbean-nyh.50kt} * {fuel-oil.t-per-barrel} - {duty.fuel-oil}"
      west-med: "({fuel-oil.west-med-1pc} - {freight.dirty.caribbean-west-med.50kt}) * {fuel-oil.t-per-barrel}"
  parity.fuel-oil.colombia:
    <<: *parity
    title: [1.5% fuel oil fob Colombia, "Óleo combustível 1,5% fob Colômbia"]
    unit: USD/bbl
    best: highest
    routes:
      new-york: "{fuel-oil.nyh-1pc} - {fuel-oil.nyh-sulphur.differential} - {freight.dirty.colombia-nyh.50kt} * {fuel-oil.t-per-barrel}"
  parity.fuel-oil.venezuela:
    <<: *parity
    title: [3% fuel oil fob Venezuela, Óleo combustível 3% fob Venezuela]
    outdated: [{<<: *sanctions, routes: [new-york, los-angeles]}]
    unit: USD/bbl
    best: highest
    routes:
      new-york: "{fuel-oil.nyh-3pc} - {freight.dirty.venezuela-nyh.50kt} * {fuel-oil.t-per-barrel} - {duty.fuel-oil}"
      los-angeles: >-
        ({fuel-oil.los-angeles-380} - {freight.dirty.venezuela-los-angeles.50kt}) * {fuel-oil.t-per-barrel}
        - {duty.fuel-oil} - {quality.los-angeles-bunker}
      rotterdam: "({fuel-oil.rotterdam-3.5pc} - {freight.dirty.venezuela-rotterdam.70kt}) * {fuel-oil.t-per-barrel}"
      singapore: "({fuel-oil.singapore-380} - {freight.dirty.venezuela-singapore.70kt}) * {fuel-oil.t-per-barrel}"
  parity.fuel-oil.mexico:
    <<: *parity
    title: [3% fuel oil delivered east coast Mexico, Óleo combustível 3% entregue no leste do México]
    unit: USD/bbl
    routes: {us-gulf: "{fuel-oil.usgc-3pc} + {freight.dirty.usgc-mexico.50kt} * {fuel-oil.t-per-barrel}"}
  parity.naphtha.brazil:
    <<: *parity
    title: [Paraffinic naphtha delivered Brazil, Nafta parafínica entregue no Brasil]
    unit: USD/t
    routes:
      arab-gulf: "{naphtha.arab-gulf} + {freight.clean.arab-gulf-brazil.70kt}"
      west-med: "{naphtha.west-med} + {freight.clean.west-med-brazil.45kt}"
      us-gulf: "{naphtha.usgc} / {naphtha.cents-per-gallon} + {freight.clean.usgc-brazil.30kt}"
  parity.naphtha.us-gulf:
    <<: *parity
    title: [Reformer naphtha delivered US Gulf coast, Nafta de reforma entregue no Golfo dos EUA]
    unit: USc/gal
    routes: {us-gulf: "{gasoline.usgc} - {naphtha.usgc-40na.differential}"}
  parity.mtbe.venezuela:
    <<: *parity
    title: MTBE fob Venezuela
    outdated:
      - since: 2004-01-01
        why:
          - US states began to ban MTBE in gasoline in 2004, which ended this trade.
          - Estados americanos começaram a proibir o MTBE na gasolina em 2004, o que encerrou esse comércio.
      - *sanctions
    unit: USc/gal
    best: highest
    routes:
      new-york: "{mtbe.nyh} * (1 - {duty.mtbe} / {100 pct}) - {freight.clean.venezuela-nyh.30kt} * {mtbe.cents-per-gallon}"
      us-gulf: "{mtbe.usgc} * (1 - {duty.mtbe} / {100 pct}) - {freight.clean.venezuela-usgc.30kt} * {mtbe.cents-per-gallon}"
