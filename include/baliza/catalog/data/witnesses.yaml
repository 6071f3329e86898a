# Which public reference each price is compared with. docs/witnesses.md gives the test.

constants:
  witness.points: {unit: pct, values: {1900-01-01: 10}, note: A gap this far from its own median strays}
  witness.weeks: {values: {1900-01-01: 12}, note: The weeks that the median is taken over}
  witness.least-weeks: {values: {1900-01-01: 4}, note: With fewer weeks of gaps nothing is tested}
  witness.lag-days: {unit: day, values: {1900-01-01: 10}, note: "An older reference is compared with the price of its own period, and only warns"}
  rule.note-freight-floor: {values: {1900-01-01: 1}, note: An assessed rate under ANTT's floor is noted for the editor}

x-hydrous: &hydrous
  [ethanol.hydrous.ribeirao-preto, ethanol.hydrous.sao-paulo, ethanol.hydrous.center-south, ethanol.hydrous.pirassununga,
   ethanol.hydrous.piracicaba, ethanol.hydrous.paulinia, ethanol.hydrous.paulinia.implied]
x-hydrous-taxes: &hydrous-taxes [tax.icms.sao-paulo, tax.pis-cofins.hydrous]
x-diesel-taxes: &diesel-taxes [tax.pis-cofins.diesel, tax.cide.diesel]

witnesses:
  hydrous-cepea:
    {series: *hydrous, reference: reference.cepea.hydrous.sao-paulo, age_days: 21, price_taxes: *hydrous-taxes}
  hydrous-cepea-paulinia:
    series: [ethanol.hydrous.paulinia, ethanol.hydrous.paulinia.implied]
    reference: reference.cepea.hydrous.paulinia
    age_days: 10
    price_taxes: *hydrous-taxes
  hydrous-pump-sp:
    {series: *hydrous, reference: reference.anp.pump.ethanol.sp, age_days: 21, shared_taxes: *hydrous-taxes}
  hydrous-pump-mg:
    series: [ethanol.hydrous.betim, ethanol.hydrous.uberaba]
    reference: reference.anp.pump.ethanol.mg
    age_days: 21
    shared_taxes: [tax.pis-cofins.hydrous]

  # ANP's producer prices have the federal taxes in them, and no ICMS. A week is out 12 days after its end.
  biodiesel-$region:
    each:
      - {region: southeast, series: [biodiesel.terminal.paulinia]}
      - region: south
        series: [biodiesel.terminal.araucaria, biodiesel.ex-mill.rio-grande-do-sul, biodiesel.ex-mill.parana-santa-catarina]
      - region: center-west
        series: [biodiesel.terminal.senador-canedo, biodiesel.ex-mill.sorriso-nova-mutum, biodiesel.ex-mill.sul-de-goias,
                 biodiesel.ex-mill.cuiaba-rondonopolis, biodiesel.ex-mill.norte-de-goias-tocantins]
      - {region: northeast, series: [biodiesel.ex-mill.bahia]}
    series: $series
    reference: reference.anp.producer.biodiesel.$region
    age_days: 33
    price_taxes: [tax.icms.diesel]
    shared_taxes: [tax.pis-cofins.biodiesel]
  truck-diesel-$region:
    each: [{region: southeast, port: santos}, {region: south, port: paranagua}, {region: northeast, port: sao-luis}]
    series: [diesel.fca.$port]
    reference: reference.anp.producer.diesel-s10.$region
    age_days: 33
    reference_taxes: *diesel-taxes
  $refiner-gasoline:
    each: &refiners
      [{refiner: petrobras, region: brazil}, {refiner: acelen, region: northeast}, {refiner: ream, region: north}]
    series: ["posted.$refiner.gasoline-a.*"]
    reference: reference.anp.producer.gasoline.$region
    age_days: 33
    reference_taxes: [tax.pis-cofins.gasoline, tax.cide.gasoline]
  $refiner-diesel-s10:
    each: *refiners
    series: ["posted.$refiner.diesel-s10.*"]
    reference: reference.anp.producer.diesel-s10.$region
    age_days: 33
    reference_taxes: *diesel-taxes
  $refiner-diesel-s500:
    each: *refiners
    series: ["posted.$refiner.diesel-s500.*"]
    reference: reference.anp.producer.diesel-s500.$region
    age_days: 33
    reference_taxes: *diesel-taxes

  eia-$id:
    each:
      - {id: wti, series: [crude.wti-cushing, crude.wti-houston, crude.wts-midland, crude.lls-st-james, crude.mars]}
      - {id: brent, series: [crude.dated-brent, crude.ice-brent]}
      - {id: gasoline-nyh, series: [gasoline.nyh]}
      - {id: gasoline-usgc, series: [gasoline.usgc]}
      - {id: ulsd-nyh, series: [gasoil.nyh]}
      - {id: ulsd-usgc, series: [gasoil.usgc, "diesel.ulsd.*"]}
      - {id: propane, series: [lpg.mont-belvieu.propane]}
    series: $series
    reference: reference.eia.$id
    age_days: 16
  nymex-$future:
    each: [{future: ulsd, spot: ulsd-nyh}, {future: rbob, spot: gasoline-nyh}]
    series: [nymex.$future]
    reference: reference.eia.$spot
    periods: nymex
    age_days: 16

  epa-$code:
    each: [{code: d3}, {code: d4}, {code: d5}, {code: d6}]
    series: [rin.$code]
    reference: reference.epa.rin.$code
    periods: this-year
    age_days: 100
