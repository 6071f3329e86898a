# Titles of the constants that an explanation shows. Their values are in each market's own file.
constants:
  litres-per-gallon: {title: [Litres in a gallon, Litros por galão]}
  gallons-per-barrel: {title: [Gallons in a barrel, Galões por barril]}
  gallons-per-m3: {title: [Gallons in a m³, Galões por m³]}
  pounds-per-tonne: {title: [Pounds in a tonne, Libras por tonelada]}
  mwh-per-mmbtu: {title: [MWh in an MMBtu, MWh por MMBtu]}
  kcal-per-mmbtu: {title: [kcal in an MMBtu, kcal por MMBtu]}

  gas.invoice.kcal-per-m3: {title: [Reference heating value, Poder calorífico de referência]}
  gas.m3-per-mmbtu: {title: [Gas volume of an MMBtu, Volume de gás por MMBtu]}
  petcoke.kcal-per-kg: &petcoke {title: [Heating value of petcoke, Poder calorífico do coque]}
  petcoke.mmbtu-per-t: *petcoke
  diesel.kcal-per-kg: &diesel {title: [Heating value of diesel, Poder calorífico do diesel]}
  diesel.mmbtu-per-m3: *diesel
  fuel-oil.kcal-per-kg: &fuel-oil {title: [Heating value of fuel oil, Poder calorífico do óleo combustível]}
  fuel-oil.mmbtu-per-m3: *fuel-oil
  lpg.kcal-per-kg: &lpg {title: [Heating value of LPG, Poder calorífico do GLP]}
  lpg.mmbtu-per-t: *lpg
  diesel.density: {title: [Density of diesel, Densidade do diesel]}
  fuel-oil.density: &fuel-oil-density {title: [Density of fuel oil, Densidade do óleo combustível]}
  propane.gallons-per-t: {title: [Gallons in a tonne of propane, Galões por tonelada de propano]}
  butane.gallons-per-t: {title: [Gallons in a tonne of butane, Galões por tonelada de butano]}
  efficiency.38: &efficiency {title: [Plant efficiency, Eficiência da usina]}
  efficiency.49: *efficiency
  efficiency.60: *efficiency

  tax.icms.sao-paulo: {title: [ICMS on hydrous ethanol in São Paulo, ICMS do etanol hidratado em São Paulo]}
  tax.icms.diesel: {title: [ICMS on diesel, ICMS do diesel]}
  tax.icms.gasoline: {title: [ICMS on gasoline, ICMS da gasolina]}
  tax.icms.feedstocks: {title: [ICMS on feedstocks, ICMS das matérias-primas]}
  tax.pis-cofins.hydrous: {title: [PIS/COFINS on hydrous ethanol, PIS/COFINS do etanol hidratado]}
  tax.pis-cofins.diesel: {title: [PIS/COFINS on diesel, PIS/COFINS do diesel]}
  tax.pis-cofins.gasoline: {title: [PIS/COFINS on gasoline, PIS/COFINS da gasolina]}
  tax.pis-cofins.biodiesel: {title: [PIS/COFINS on biodiesel, PIS/COFINS do biodiesel]}
  tax.pis-cofins.anhydrous: {title: [PIS/COFINS on anhydrous ethanol, PIS/COFINS do etanol anidro]}
  tax.cbs.hydrous: {title: [CBS on hydrous ethanol, CBS do etanol hidratado]}
  tax.cbs.anhydrous: {title: [CBS on anhydrous ethanol, CBS do etanol anidro]}
  tax.cbs.diesel: {title: [CBS on diesel, CBS do diesel]}
  tax.cbs.gasoline: {title: [CBS on gasoline, CBS da gasolina]}
  tax.cbs.biodiesel: {title: [CBS on biodiesel, CBS do biodiesel]}
  retail.pis-cofins: {title: [PIS/COFINS on piped gas, PIS/COFINS do gás canalizado]}
  retail.cbs: {title: [CBS on piped gas, CBS do gás canalizado]}
  tax.cide.diesel: {title: [CIDE on diesel, CIDE do diesel]}
  tax.cide.gasoline: {title: [CIDE on gasoline, CIDE da gasolina]}
  blend.anhydrous: {title: [Anhydrous ethanol in gasoline, Teor de etanol anidro na gasolina]}
  blend.biodiesel: {title: [Biodiesel in diesel, Teor de biodiesel no diesel]}
  antt.floor.per-km: {title: [ANTT's rate per km, Coeficiente da ANTT por km]}
  antt.floor.per-trip: {title: [ANTT's rate per trip, Coeficiente da ANTT por viagem]}
  antt.floor.load: {title: [Load, Carga]}

  btc.in-force: {title: [Blenders' credit in force, Crédito de mistura em vigor]}
  crush.gallons-per-bushel: {title: [Gallons of ethanol from a bushel, Galões de etanol por bushel]}
  hobo.pounds-per-gallon: {title: [Pounds of soybean oil in a gallon, Libras de óleo de soja por galão]}

  parity.gasoil.density: {title: [Density of gasoil, Densidade do gasóleo]}
  parity.gasoline.density: {title: [Density of gasoline, Densidade da gasolina]}
  parity.fuel-oil.density: *fuel-oil-density
  parity.naphtha.density: {title: [Density of naphtha, Densidade da nafta]}
  parity.mtbe.density: {title: [Density of MTBE, Densidade do MTBE]}
  gasoil.cents-per-gallon: &per-gallon {title: [From dollars a tonne to cents a gallon, De dólares por tonelada para centavos por galão]}
  gasoline.cents-per-gallon: *per-gallon
  naphtha.cents-per-gallon: *per-gallon
  mtbe.cents-per-gallon: *per-gallon
  fuel-oil.t-per-barrel: {title: [Tonnes in a barrel of fuel oil, Toneladas por barril de óleo combustível]}
  duty.gasoil: {title: [Import duty on gasoil, Imposto de importação do gasóleo]}
  duty.gasoline: {title: [Import duty on gasoline, Imposto de importação da gasolina]}
  duty.fuel-oil: {title: [Import duty on fuel oil, Imposto de importação do óleo combustível]}
  duty.mtbe: {title: [Import duty on MTBE, Imposto de importação do MTBE]}
  quality.los-angeles-bunker: {title: [Quality adjustment of Los Angeles bunker, Ajuste de qualidade do bunker de Los Angeles]}
