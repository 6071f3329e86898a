# Other publishers' figures, and the prices that need nothing else. `sources: {NAME: null}` switches a source off.

reports:
  references:
    title: [Public references, Referências públicas]
    schedule: references
    zone: America/Sao_Paulo
    due: "17:30:00"
    stages: [figures, comparisons]
    sources: [anp-parity, anp-producer, anp-pump, petrobras, eia, cepea, epa-rin]
    editions: {weekly: references}
    dated_earlier: true
    sections:
      parity-gap:
        title: [Import parity gap, Defasagem ante a paridade de importação]
        series: ["gap.import-parity.*"]
        chart:
          - gap.import-parity.gasoline.paulinia
          - gap.import-parity.diesel-s10.paulinia
          - gap.import-parity.gasoline.suape
          - gap.import-parity.diesel-s10.suape
      pump-ratio:
        title: [Ethanol to gasoline at the pump, Relação etanol/gasolina na bomba]
        series: ["ratio.pump.ethanol-gasoline.*"]
        chart: [ratio.pump.ethanol-gasoline.sp, ratio.pump.ethanol-gasoline.brazil]
      parity: {title: [Import parity, Paridade de importação], series: ["reference.anp.parity.*"]}
      producer:
        title: [Producer and importer prices, Preços de produtores e importadores]
        series: ["reference.anp.producer.*"]
        chart:
          - reference.anp.producer.gasoline.brazil
          - reference.anp.producer.diesel-s10.brazil
          - reference.anp.producer.biodiesel.brazil
      pump:
        title: [Pump prices, Preços na bomba]
        series: ["reference.anp.pump.*"]
        chart:
          - reference.anp.pump.gasoline.brazil
          - reference.anp.pump.ethanol.brazil
          - reference.anp.pump.diesel-s10.brazil
      pump-monthly: {title: [Monthly pump prices, Preços mensais na bomba], series: ["reference.anp.pump-monthly.*"]}
      cepea: {title: [Ethanol indicators, Indicadores de etanol], series: ["reference.cepea.*"]}
      eia:
        title: [US and world spot prices, Preços à vista nos EUA e no mundo]
        series: ["reference.eia.*"]
        chart: [reference.eia.wti, reference.eia.brent]
      rins: {title: [RIN prices, Preços de RINs], series: ["reference.epa.*"]}
      freight-floor: {title: [Minimum road freight, Piso mínimo do frete], series: ["reference.antt.floor.*"]}

schedules:
  references: {every: wednesday}  # by when ANP and EIA have given the week before
  fridays: {every: friday}
  saturdays: {every: saturday}
  sundays: {every: sunday}
  last-of-month: {every: last-of-month}

reference_sources:
  anp-parity: {credit: [ANP (S&P Global Platts data), ANP (dados da S&P Global Platts)]}
  anp-producer: {credit: ANP}
  anp-pump: {credit: ANP}
  antt: {credit: ANTT}
  cepea: {credit: CEPEA/ESALQ-USP, editors_only: true}  # its licence bars commercial use
  eia: {credit: [US Energy Information Administration, Administração de Informação de Energia dos EUA (EIA)]}
  epa-rin: {credit: [US Environmental Protection Agency, Agência de Proteção Ambiental dos EUA (EPA)]}

x-figures: &figures {report: references, stage: figures}

x-parity-places: &parity-places
  manaus: Manaus
  itaqui: Itaqui
  suape: Suape
  aratu: Aratu
  santos: Santos
  paranagua: Paranaguá
  tramandai: Tramandaí
  guamare: Guamaré
  duque-de-caxias: Duque de Caxias
  betim: Betim
  cubatao: Cubatão
  maua: Mauá
  paulinia: Paulínia
  sao-jose-dos-campos: São José dos Campos
  araucaria: Araucária
  canoas: Canoas

x-states: &states
  {ac: Acre, al: Alagoas, am: Amazonas, ap: Amapá, ba: Bahia, ce: Ceará, df: Distrito Federal, es: Espírito Santo,
   go: Goiás, ma: Maranhão, mg: Minas Gerais, ms: Mato Grosso do Sul, mt: Mato Grosso, pa: Pará, pb: Paraíba,
   pe: Pernambuco, pi: Piauí, pr: Paraná, rj: Rio de Janeiro, rn: Rio Grande do Norte, ro: Rondônia, rr: Roraima,
   rs: Rio Grande do Sul, sc: Santa Catarina, se: Sergipe, sp: São Paulo, to: Tocantins}

x-pump-products: &pump-products
  - {product: gasoline, en: Regular gasoline, pt: Gasolina comum, unit: BRL/l}
  - {product: ethanol, en: Hydrous ethanol, pt: Etanol hidratado, unit: BRL/l}
  - {product: diesel-s10, en: S10 diesel, pt: Diesel S10, unit: BRL/l}
  - {product: diesel-s500, en: S500 diesel, pt: Diesel S500, unit: BRL/l}
  - {product: lpg, en: LPG, pt: GLP, unit: BRL/13kg}
  - {product: cng, en: CNG, pt: GNV, unit: BRL/m3}

references:
  reference.anp.parity.$product:
    each:
      - {product: gasoline, en: Gasoline A, pt: Gasolina A, unit: BRL/l, places: *parity-places}
      - {product: diesel-s10, en: S10 diesel, pt: Diesel S10, unit: BRL/l, places: *parity-places}
      - {product: jet, en: Jet fuel, pt: QAV, unit: BRL/l, places: *parity-places}
      - {product: lpg, en: LPG, pt: GLP, unit: BRL/13kg, places: {suape: Suape, santos: Santos}}
    <<: *figures
    title: ["$en, import parity", "$pt, paridade de importação"]
    source: anp-parity
    schedule: fridays
    unit: $unit
    least_decimals: 6
    places: $places
    out_after_days: 1
    out_on: tuesday
    posted_at: {itaqui: sao-luis, suape: ipojuca, aratu: candeias}  # Petrobras names a port by its town
  reference.anp.producer.$product:
    each:
      - {product: gasoline, en: Gasoline A, pt: Gasolina A, unit: BRL/l}
      - {product: diesel-s10, en: S10 diesel, pt: Diesel S10, unit: BRL/l}
      - {product: diesel-s500, en: S500 diesel, pt: Diesel S500, unit: BRL/l}
      - {product: biodiesel, en: Biodiesel, pt: Biodiesel, unit: BRL/l}
      - {product: jet, en: Jet fuel, pt: QAV, unit: BRL/l}
      - {product: lpg, en: LPG, pt: GLP, unit: BRL/kg}
    <<: *figures
    title: ["$en, producer price", "$pt, preço do produtor"]
    source: anp-producer
    schedule: sundays
    unit: $unit
    least_decimals: 5
    places:
      brazil: [Brazil, Brasil]
      north: [North, Norte]
      northeast: [Northeast, Nordeste]
      center-west: [Center-West, Centro-Oeste]
      southeast: [Southeast, Sudeste]
      south: [South, Sul]
    out_after_days: 12
  reference.anp.pump.$product:
    each: *pump-products
    <<: *figures
    title: ["$en at the pump", "$pt na bomba"]
    source: anp-pump
    schedule: saturdays
    unit: $unit
    least_decimals: 2
    places: {brazil: [Brazil, Brasil], <<: *states}
    out_after_days: 1
    out_on: wednesday
  reference.anp.pump-monthly.$product:
    each: *pump-products
    <<: *figures
    title: ["$en at the pump, month's mean", "$pt na bomba, média do mês"]
    source: anp-pump
    schedule: last-of-month
    unit: $unit
    least_decimals: 2
    places: *states
    out_after_days: 7
  reference.cepea.hydrous.sao-paulo:
    <<: *figures
    title: ["Hydrous ethanol, São Paulo, weekly", "Etanol hidratado, São Paulo, semanal"]
    source: cepea
    schedule: weekly
    unit: BRL/l
    least_decimals: 4
    out_after_days: 1
  reference.cepea.hydrous.paulinia:
    <<: *figures
    title: ["Hydrous ethanol, delivered Paulínia, daily", "Etanol hidratado, posto Paulínia, diário"]
    source: cepea
    schedule: daily
    unit: BRL/m3
    least_decimals: 2
    out_after_days: 1
  reference.eia.$name:
    each:
      - {name: wti, id: RWTC, en: "WTI, Cushing", pt: "WTI, Cushing", unit: USD/bbl, decimals: 2}
      - {name: brent, id: RBRTE, en: Brent, pt: Brent, unit: USD/bbl, decimals: 2}
      - {name: gasoline-nyh, id: EER_EPMRU_PF4_Y35NY_DPG, en: "Conventional gasoline, New York Harbor",
         pt: "Gasolina convencional, porto de Nova York", unit: USD/gal, decimals: 3}
      - {name: gasoline-usgc, id: EER_EPMRU_PF4_RGC_DPG, en: "Conventional gasoline, US Gulf coast",
         pt: "Gasolina convencional, Golfo dos EUA", unit: USD/gal, decimals: 3}
      - {name: rbob-la, id: EER_EPMRR_PF4_Y05LA_DPG, en: "RBOB, Los Angeles", pt: "RBOB, Los Angeles",
         unit: USD/gal, decimals: 3}
      - {name: heating-oil-nyh, id: EER_EPD2F_PF4_Y35NY_DPG, en: "Heating oil, New York Harbor",
         pt: "Óleo de calefação, porto de Nova York", unit: USD/gal, decimals: 3}
      - {name: ulsd-nyh, id: EER_EPD2DXL0_PF4_Y35NY_DPG, en: "ULSD, New York Harbor", pt: "ULSD, porto de Nova York",
         unit: USD/gal, decimals: 3}
      - {name: ulsd-usgc, id: EER_EPD2DXL0_PF4_RGC_DPG, en: "ULSD, US Gulf coast", pt: "ULSD, Golfo dos EUA",
         unit: USD/gal, decimals: 3}
      - {name: ulsd-la, id: EER_EPD2DC_PF4_Y05LA_DPG, en: "CARB diesel, Los Angeles", pt: "Diesel CARB, Los Angeles",
         unit: USD/gal, decimals: 3}
      - {name: jet-usgc, id: EER_EPJK_PF4_RGC_DPG, en: "Jet fuel, US Gulf coast", pt: "QAV, Golfo dos EUA",
         unit: USD/gal, decimals: 3}
      - {name: propane, id: EER_EPLLPA_PF4_Y44MB_DPG, en: "Propane, Mont Belvieu", pt: "Propano, Mont Belvieu",
         unit: USD/gal, decimals: 3}
    <<: *figures
    title: [$en, $pt]
    source: eia
    publisher_id: $id
    schedule: us-daily
    unit: $unit
    least_decimals: $decimals
    out_after_days: 2
    out_on: wednesday
  reference.epa.rin.$code:
    each: [{code: d3, name: D3}, {code: d4, name: D4}, {code: d5, name: D5}, {code: d6, name: D6}]
    <<: *figures
    title: ["$name RIN, week's mean", "RIN $name, média da semana"]
    source: epa-rin
    schedule: sundays
    unit: USD/RIN
    least_decimals: 2
    out_after_days: 60

computed:
  gap.import-parity.$product:
    each: [{product: gasoline, en: Gasoline A, pt: Gasolina A}, {product: diesel-s10, en: S10 diesel, pt: Diesel S10}]
    method: parity-gap
    title: ["$en, gap to import parity", "$pt, defasagem"]
    report: references
    stage: comparisons
    schedule: fridays
  ratio.pump.ethanol-gasoline:
    method: pump-ratio
    title: [Ethanol to gasoline at the pump, Relação etanol/gasolina na bomba]
    report: references
    stage: comparisons
    schedule: saturdays
  reference.antt.floor:
    <<: *figures
    method: freight-floor
    title: [Minimum road freight, Piso mínimo do frete]
    schedule: freight

# ANTT's Table A, dangerous liquid bulk, seven axles. A resolution comes each January and July.
constants:
  antt.floor.per-km:
    unit: BRL/km
    values:
      {2025-07-18: 8.2559, 2026-01-20: 8.3713, 2026-03-13: 8.7763, 2026-03-20: 9.0063, 2026-07-17: 9.0049,
       2026-09-30: 9.1849}
    known_until: 2027-01-31
    note: ANTT's CCD. The figures are a public client's, and were not checked against the annexes
    evidence:
      2025-07-18: Resolução ANTT 6.067/2025
      2026-01-20: Resolução ANTT 6.076/2026
      2026-03-13: Portaria SUROC 3/2026
      2026-03-20: Portaria SUROC 4/2026, dated by its signature
      2026-07-17: Resolução ANTT 6.084/2026
      2026-09-30: Portaria SUROC 22/2026
  antt.floor.per-trip:
    unit: BRL
    values: {2025-07-18: 947.70, 2026-01-20: 979.29, 2026-07-17: 1013.95}
    note: ANTT's CC, for loading and unloading. Only the resolutions change it
  antt.floor.load: {unit: m3, values: {1900-01-01: 45}, note: "ANTT's table has no payload, so a tank size is assumed"}

bounds:
  "reference.*": {BRL/l: [0.1, 40], BRL/kg: [0.1, 40], BRL/13kg: [3, 500], USD/gal: [0.1, 15], USD/RIN: [0.001, 10]}
  "reference.anp.pump*": {BRL/m3: [0.3, 40]}
  "reference.antt.*": {BRL/m3: [2, 1900]}
  # Its own gate holds these to a range, and names no figure in its findings. The price gate would.
  "reference.cepea.*": {BRL/l: [0, 1000000], BRL/m3: [0, 1000000]}
  reference.eia.wti: {USD/bbl: [-60, 400]}
  "gap.import-parity.*": {BRL/l: [-30, 30], pct: [-100, 400]}
  "ratio.pump.*": {pct: [20, 250]}
