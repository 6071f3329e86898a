computed:
  freight.road:
    {method: road-freight, title: [Road freight, Frete rodoviário], report: motor-fuels, stage: freight, schedule: freight}

constants:
  freight.min-load: {unit: m3, values: {1900-01-01: 40}}
  freight.loading-days: {unit: day, values: {1900-01-01: 20}}
  freight.vwa-volume: {unit: m3, values: {1900-01-01: 400}}
  freight.vwa-sources: {values: {1900-01-01: 2}}
  freight.city-km: {unit: km, values: {1900-01-01: 70}, note: Shorter biodiesel hauls set the city rate}

freight_bands_km:
  1900-01-01: [70, 200, 400, 800, 1500]

# group.origin.destination. The distances are rough, model-labelled estimates, not measurements: a rate worked
# out from one is flagged `approximate`. A desk's `routes` table replaces them and adds routes.
road_routes:
  biodiesel.city: {km: 35, region: center-south}
  fuels.ribeirao-preto.paulinia: {km: 210, region: center-south}
  fuels.aracatuba.paulinia: {km: 450, region: center-south}
  fuels.jau-bauru.paulinia: {km: 240, region: center-south}
  fuels.sao-jose-do-rio-preto.paulinia: {km: 340, region: center-south}
  fuels.presidente-prudente.paulinia: {km: 540, region: center-south}
  fuels.ourinhos.paulinia: {km: 340, region: center-south}
  fuels.quirinopolis-senador-canedo.paulinia: {km: 730, region: center-south}
  fuels.dourados-rio-brilhante.paulinia: {km: 980, region: center-south}
  fuels.triangulo-mineiro.paulinia: {km: 480, region: center-south}
  fuels.divinopolis.betim: {km: 100, region: center-south}
  fuels.frutal-araxa.betim: {km: 470, region: center-south}
  fuels.ituiutaba.betim: {km: 650, region: center-south}
  fuels.passos.betim: {km: 330, region: center-south}
  fuels.patos-unai.betim: {km: 480, region: center-south}
  fuels.ribeirao-preto.betim: {km: 490, region: center-south}
  fuels.quirinopolis-senador-canedo.betim: {km: 830, region: center-south}
  fuels.ponte-nova.betim: {km: 210, region: center-south}
  fuels.teofilo-otoni.betim: {km: 480, region: center-south}
  fuels.minas-oeste.betim: {km: 730, region: center-south}
  fuels.santos-cubatao.betim: {km: 620, region: center-south}
  fuels.divinopolis.uberaba: {km: 400, region: center-south}
  fuels.frutal-araxa.uberaba: {km: 130, region: center-south}
  fuels.ituiutaba.uberaba: {km: 230, region: center-south}
  fuels.passos.uberaba: {km: 250, region: center-south}
  fuels.patos-unai.uberaba: {km: 370, region: center-south}
  fuels.ribeirao-preto.uberaba: {km: 175, region: center-south}
  fuels.quirinopolis-senador-canedo.uberaba: {km: 410, region: center-south}
  fuels.ponte-nova.uberaba: {km: 640, region: center-south}
  fuels.teofilo-otoni.uberaba: {km: 920, region: center-south}
  fuels.minas-oeste.uberaba: {km: 280, region: center-south}
  fuels.pernambuco.suape: {km: 110, region: northeast}
  fuels.alagoas.suape: {km: 230, region: northeast}
  fuels.paraiba.suape: {km: 180, region: northeast}
  fuels.goias.suape: {km: 2250, region: northeast}
  fuels.minas-gerais.suape: {km: 2150, region: northeast}
  fuels.sao-paulo.suape: {km: 2550, region: northeast}
  fuels.bahia-norte.suape: {km: 720, region: northeast}
  fuels.bahia-sul.suape: {km: 1400, region: northeast}
  fuels.bahia-norte.sao-francisco-do-conde: {km: 460, region: northeast}
  fuels.bahia-sul.sao-francisco-do-conde: {km: 800, region: northeast}
  fuels.alagoas.sao-francisco-do-conde: {km: 560, region: northeast}
  fuels.pernambuco.sao-francisco-do-conde: {km: 770, region: northeast}
  fuels.minas-gerais.sao-francisco-do-conde: {km: 1450, region: northeast}
  fuels.goias.sao-francisco-do-conde: {km: 1600, region: northeast}
  fuels.sao-paulo.sao-francisco-do-conde: {km: 1850, region: northeast}
  fuels.pernambuco.fortaleza: {km: 780, region: northeast}
  fuels.paraiba.fortaleza: {km: 680, region: northeast}
  fuels.bahia-norte.fortaleza: {km: 850, region: northeast}
  fuels.bahia-sul.fortaleza: {km: 1850, region: northeast}
  fuels.goias.fortaleza: {km: 2450, region: northeast}
  fuels.rio-grande-do-norte.fortaleza: {km: 560, region: northeast}
  fuels.santos-cubatao.campo-grande: {km: 1080, region: center-south}
  fuels.paranagua.grande-curitiba: {km: 95, region: center-south}
  fuels.santos-cubatao.grande-sao-paulo: {km: 75, region: center-south}
  fuels.paulinia.grande-sao-paulo: {km: 120, region: center-south}
  fuels.paulinia.rondonopolis: {km: 1220, region: center-south}
  fuels.sao-luis.porto-real: {km: 2950, region: center-south}
  fuels.grande-curitiba.itajai: {km: 210, region: center-south}
  fuels.sao-luis.senador-canedo: {km: 1950, region: center-south}
  fuels.santos-cubatao.senador-canedo: {km: 990, region: center-south}
  fuels.grande-salvador.luis-eduardo-magalhaes: {km: 950, region: northeast}
  fuels.grande-recife.maceio: {km: 260, region: northeast}
  biodiesel.sorriso-nova-mutum.paulinia: {km: 1750, region: center-south}
  biodiesel.cuiaba-rondonopolis.paulinia: {km: 1300, region: center-south}
  biodiesel.norte-de-goias-tocantins.paulinia: {km: 1350, region: center-south}
  biodiesel.sul-de-goias.paulinia: {km: 680, region: center-south}
  biodiesel.rio-grande-do-sul.paulinia: {km: 1050, region: center-south}
  biodiesel.parana-santa-catarina.paulinia: {km: 650, region: center-south}
  biodiesel.bahia.paulinia: {km: 1800, region: center-south}
  biodiesel.sao-paulo.paulinia: {km: 250, region: center-south}
  biodiesel.sorriso-nova-mutum.araucaria: {km: 2050, region: center-south}
  biodiesel.cuiaba-rondonopolis.araucaria: {km: 1600, region: center-south}
  biodiesel.norte-de-goias-tocantins.araucaria: {km: 1800, region: center-south}
  biodiesel.sul-de-goias.araucaria: {km: 1120, region: center-south}
  biodiesel.rio-grande-do-sul.araucaria: {km: 560, region: center-south}
  biodiesel.parana-santa-catarina.araucaria: {km: 250, region: center-south}
  biodiesel.bahia.araucaria: {km: 2300, region: center-south}
  biodiesel.sao-paulo.araucaria: {km: 500, region: center-south}
  biodiesel.sorriso-nova-mutum.senador-canedo: {km: 1200, region: center-south}
  biodiesel.cuiaba-rondonopolis.senador-canedo: {km: 800, region: center-south}
  biodiesel.norte-de-goias-tocantins.senador-canedo: {km: 560, region: center-south}
  biodiesel.sul-de-goias.senador-canedo: {km: 190, region: center-south}
  biodiesel.rio-grande-do-sul.senador-canedo: {km: 1720, region: center-south}
  biodiesel.parana-santa-catarina.senador-canedo: {km: 1300, region: center-south}
  biodiesel.bahia.senador-canedo: {km: 1350, region: center-south}
  biodiesel.bahia.suape: {km: 850, region: northeast}
  biodiesel.grande-salvador.suape: {km: 780, region: northeast}
  biodiesel.norte-de-goias-tocantins.sao-luis: {km: 1400, region: northeast}
