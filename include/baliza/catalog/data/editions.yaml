# What the desk's front page and each report open with, and the words that find a series.
constants:
  pump-ratio.break-even: {values: {1900-01-01: 70}, unit: pct, note: the rule of thumb under which ethanol is the better buy; it only draws a line on a chart}

reports:
  biofuels:
    key_prices: [ethanol.us.argo.prompt, ethanol.us.gulf-coast, rin.d6, rin.d4, rvo, ethanol.hydrous.ribeirao-preto]
    public_prices: [reference.epa.rin.d6, reference.epa.rin.d4, reference.anp.pump.ethanol.brazil, cbio,
                    reference.anp.producer.biodiesel.brazil, reference.eia.gasoline-usgc, reference.eia.ulsd-nyh]
  gas-power:
    key_prices: [gas.network.brazil, power.pld.southeast, lng.des-brazil, crude.dated-brent, gas.henry-hub, fx.usd-brl]
    public_prices: [gas.billed.brazil, power.pld.northeast]
  latin:
    key_prices: [crude.maya, crude.isthmus, crude.olmeca, crude.mars, crude.wti-cushing, gasoil.usgc]
    public_prices: [crude.dated-brent, reference.eia.gasoline-usgc, reference.eia.ulsd-usgc, reference.eia.jet-usgc,
                    lpg.mont-belvieu.propane]
  motor-fuels:
    key_prices: [ethanol.hydrous.ribeirao-preto, ethanol.hydrous.paulinia, ethanol.anhydrous.center-south, biodiesel.terminal.paulinia,
                 diesel.fca.santos, cbio]
    public_prices: [posted.petrobras.gasoline-a.paulinia.net, posted.petrobras.diesel-s10.paulinia.net,
                    gap.import-parity.gasoline.paulinia, gap.import-parity.diesel-s10.paulinia,
                    reference.anp.pump.ethanol.brazil, reference.anp.pump.gasoline.brazil, reference.anp.pump.diesel-s10.brazil]
  references:
    key_prices: [gap.import-parity.gasoline.paulinia, gap.import-parity.diesel-s10.paulinia, ratio.pump.ethanol-gasoline.sp,
                 reference.anp.pump.gasoline.brazil, reference.anp.pump.diesel-s10.brazil, reference.eia.brent]
    public_prices: [reference.anp.pump.ethanol.brazil, ratio.pump.ethanol-gasoline.brazil, reference.eia.wti]

highlights:
  gas: {title: [Gas, Gás], series: [gas.network.brazil, gas.henry-hub]}
  power: {title: [Power, Energia], series: [power.pld.southeast]}
  ethanol:
    title: [Ethanol, Etanol]
    series: [ethanol.hydrous.ribeirao-preto, ethanol.hydrous.paulinia, reference.anp.pump.ethanol.brazil]
  diesel: {title: Diesel, series: [posted.petrobras.diesel-s10.paulinia.net, reference.anp.pump.diesel-s10.brazil]}
  gasoline:
    title: [Gasoline, Gasolina]
    series: [posted.petrobras.gasoline-a.paulinia.net, reference.anp.pump.gasoline.brazil]
  parity-gap:
    title: [Parity gap, Defasagem]
    series: [gap.import-parity.diesel-s10.paulinia, gap.import-parity.gasoline.paulinia]
  dollar: {title: [Dollar, Dólar], series: [fx.usd-brl]}

search_words:
  "fx.*": US dollar, exchange rate, currency, dólar, taxa de câmbio, cotação, moeda
  "gas.*": natural gas, gás natural
  "lng.*": liquefied natural gas, gás natural liquefeito, LNG, GNL
  "*cng*": natural gas for vehicles, gás natural veicular, CNG, GNV
  "*lpg*": cooking gas, gás de cozinha, LPG, GLP
  "power.*": electricity, energia elétrica, eletricidade
  "crude.*": crude oil, petróleo
  "reference.eia.brent": crude oil, petróleo
  "reference.eia.wti": crude oil, petróleo
  "*ethanol*": ethanol, etanol, álcool
  "*gasoline*": gasoline, petrol, gasolina
  "*jet*": jet fuel, querosene de aviação, QAV
  "cbio": RenovaBio, carbon credit, crédito de descarbonização
